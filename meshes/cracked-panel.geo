// A unit of arc by `aspect`, unrolled, with small triangles along a central crack.
// A slit (lengthScale = 0) is a line of the mesh; a phase-field crack is not.
DefineConstant[aspect = 1, crackLength = 0.5, crackAngle = 0, lengthScale = 0.02, size = 0.0125];

Point(1) = {0, 0, 0};
Point(2) = {1, 0, 0};
Point(3) = {1, aspect, 0};
Point(4) = {0, aspect, 0};
For i In {1:4}
  Line(i) = {i, i % 4 + 1};
EndFor
Curve Loop(1) = {1:4};
Plane Surface(1) = {1};
Physical Surface("panel") = {1};
Physical Curve("edges") = {1:4};
Mesh.MeshSizeMax = size;

If (crackLength > 0)
  dx = crackLength / 2 * Sin(crackAngle * Pi / 180);
  dy = crackLength / 2 * Cos(crackAngle * Pi / 180);
  Point(5) = {0.5 - dx, aspect / 2 - dy, 0};
  Point(6) = {0.5 + dx, aspect / 2 + dy, 0};
  Line(5) = {5, 6};
  Field[1] = Distance;
  Field[2] = Threshold;
  Field[2].IField = 1;
  Field[2].LcMax = size;
  If (lengthScale > 0)
    Field[1].EdgesList = {5};
    Field[1].NNodesByEdge = 1000;
    Field[2].LcMin = Min(size, 0.3 * lengthScale);
    Field[2].DistMin = 2 * lengthScale;
  Else
    Curve{5} In Surface{1};
    Field[1].NodesList = {5, 6};
    Field[2].LcMin = size / 16;
    Field[2].DistMin = 0;
  EndIf
  Field[2].DistMax = 2 * lengthScale + 6 * size;
  Background Field = 2;
  Mesh.MeshSizeExtendFromBoundary = 0;
EndIf
