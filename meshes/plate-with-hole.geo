// A square in the x-y plane with a round hole at its centre, in unstructured six-node triangles.
DefineConstant[side = 1, radius = 0.15, size = 0.07];

SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, side, side};
Disk(2) = {side / 2, side / 2, 0, radius};
BooleanDifference(3) = {Surface{1}; Delete;}{Surface{2}; Delete;};
Physical Surface("plate") = {3};

Mesh.MeshSizeMax = size;
Mesh.MeshSizeFromCurvature = 20;
Mesh.ElementOrder = 2;
