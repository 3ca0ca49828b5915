import { type Body, extentsOf, type Form, imagesOf, levelAt } from "../cells/body.js";
import type { Packing } from "../contracts.js";
import { axisOf } from "../orientation.js";
import { range } from "../physics.js";

/** How finely to mesh, with lengths in the unit of the script. */
export interface Sizes {
  /** Edges round a full circle of any curved surface. */
  readonly around: number;
  readonly smallest: number;
  readonly largest: number;
}

/** Tags from here on are the profiles' own, clear of those that Gmsh gives out. */
const PROFILE = 1_000_000;

/** Statements that make a body about the z axis, and leave its tag in `made`. */
function template({ shape, radius: r, half: h }: Form, depth: number): string {
  if (shape === "fibre") return `made = newv; Cylinder(made) = {0, 0, ${-depth}, 0, 0, ${3 * depth}, ${r}};`;
  if (shape === "cylinder") return `made = newv; Cylinder(made) = {0, 0, ${-h}, 0, 0, ${2 * h}, ${r}};`;
  if (Math.abs(h - r) < 1e-3 * r) return `made = newv; Sphere(made) = {0, 0, 0, ${r}};`;
  const straight = shape === "capsule" ? h - r : 0;
  const places = [
    [0, -h],
    [r, -straight],
    [r, straight],
    [0, h],
    [0, -straight],
    [0, straight],
  ];
  const points = places.map(([x, z], k) => `Point(p + ${k}) = {${x}, 0, ${z}};`).join(" ");
  const major = h > r ? "p" : "p + 1";
  const curves =
    shape === "capsule"
      ? ["Circle(p) = {p, p + 4, p + 1};", "Line(p + 1) = {p + 1, p + 2};", "Circle(p + 2) = {p + 2, p + 5, p + 3};"]
      : [`Ellipse(p) = {p, p + 4, ${major}, p + 1};`, `Ellipse(p + 1) = {p + 1, p + 4, ${major}, p + 3};`];
  const last = curves.length;
  return [
    `p += 100; ${points}`,
    `${curves.join(" ")} Line(p + ${last}) = {p + 3, p};`,
    `Curve Loop(p) = {p : p + ${last}}; Plane Surface(p) = {p};`,
    "Extrude {{0, 0, 1}, {0, 0, 0}, 2 * Pi} { Surface{p}; }",
    "all() = Volume{:}; made = all(#all() - 1);",
  ].join("\n");
}

/** Whether an image whose bounding box reaches the box reaches it too, by descent on the body's convex level. */
function reachesBox(body: Body, centre: readonly number[], size: readonly number[]): boolean {
  const visit = (low: number[], high: number[], depth: number): boolean => {
    const [x, y, z] = low.map((value, k) => (value + high[k]) / 2 - centre[k]);
    const sides = low.map((value, k) => high[k] - value);
    const level = levelAt(body, x, y, z);
    if (level > Math.hypot(...sides) / 2) return false;
    if (level < 0 || depth === 0) return true;
    const k = sides.indexOf(Math.max(...sides));
    const middle = low[k] + sides[k] / 2;
    return visit(low, high.with(k, middle), depth - 1) || visit(low.with(k, middle), high, depth - 1);
  };
  return visit([0, 0, 0], [...size], 30);
}

/** Declares each surface on a high face the copy of the one on the low face whose bounding box is most like its own. */
function periodicity(size: readonly number[], k: number): string {
  const slack = 1e-5 * Math.max(...size);
  const face = (at: number): string =>
    `Surface In BoundingBox{${[...size.map((_, i) => (i === k ? at : 0) - (i === k ? slack : size[i])), ...size.map((side, i) => (i === k ? at + slack : 2 * side))].join(", ")}}`;
  const distance = range(6).map((i) => `Fabs(b(${i}) - boxes(6 * j + ${i})${i % 3 === k ? ` - ${size[k]}` : ""})`);
  return `low() = ${face(0)};
high() = ${face(size[k])};
boxes() = {};
For j In {0 : #low() - 1}
  b() = BoundingBox Surface{low(j)}; boxes() += b();
EndFor
For i In {0 : #high() - 1}
  b() = BoundingBox Surface{high(i)}; least = 1e300;
  For j In {0 : #low() - 1}
    d = ${distance.join(" + ")};
    If (d < least)
      least = d; partner = low(j);
    EndIf
  EndFor
  Periodic Surface{high(i)} = {partner} Translate{${size.map((side, i) => (i === k ? side : 0)).join(", ")}};
EndFor`;
}

/** A Gmsh script for a packing. It holds numbers only, and makes each piece of the box a group of its own. */
export function scriptOf({ bodies, size }: Packing, { around, smallest, largest }: Sizes): string {
  const lines = [
    'SetFactory("OpenCASCADE");',
    `Box(1) = {0, 0, 0, ${size.join(", ")}};`,
    `pieces() = {}; templates() = {}; p = ${PROFILE};`,
  ];
  const templates = [...new Set(bodies.map((body) => template(body, size[2])))];
  lines.push(...templates.map((statements) => `${statements} templates() += made;`));
  for (const body of bodies) {
    const [x, y, z] = axisOf(body.axes);
    const extents = extentsOf(body);
    const copy = `Duplicata { Volume{templates(${templates.indexOf(template(body, size[2]))})}; }`;
    const isTilted = Math.hypot(x, y) > 1e-12 && (body.shape !== "capsule" || body.half > body.radius);
    const turned = isTilted
      ? `Rotate {{${-y}, ${x}, 0}, {0, 0, 0}, ${Math.atan2(Math.hypot(x, y), z)}} { ${copy} }`
      : copy;
    for (const centre of imagesOf(body, size).filter((image) => reachesBox(body, image, size))) {
      const isWhole = centre.every((value, k) => value > extents[k] && value + extents[k] < size[k]);
      lines.push(
        `v() = Translate {${centre.join(", ")}} { ${turned} };`,
        isWhole ? "pieces() += v();" : "pieces() += BooleanIntersection { Volume{v()}; Delete; } { Volume{1}; };",
      );
    }
  }
  return `${lines.join("\n")}
Recursive Delete { Volume{templates()}; }
BooleanFragments { Volume{1}; Delete; } { Volume{pieces()}; Delete; }
all() = Volume{:};
For i In {0 : #all() - 1}
  Physical Volume(i + 1) = {all(i)};
EndFor
${range(3)
  .map((k) => periodicity(size, k))
  .join("\n")}
Mesh.ElementOrder = 2;
Mesh.MeshSizeFromCurvature = ${around};
Mesh.MeshSizeMin = ${smallest};
Mesh.MeshSizeMax = ${largest};
`;
}
