import {
  BufferAttribute,
  BufferGeometry,
  Group,
  InterleavedBuffer,
  InterleavedBufferAttribute,
  LineSegments,
  Mesh,
  Vector3,
} from "three";
import type { Body, Scene } from "../data.js";
import { partColour } from "./colours.js";
import { Choice, type Control, html, slider, swatch, toggle } from "./dom.js";
import { quantityText } from "./format.js";
import { type Outline, outlineOf } from "./outline.js";
import { sectionOf, VERTEX } from "./section.js";
import { NO_PLANE } from "./shaders.js";
import type { Stage } from "./stage.js";

const CUT_STEPS = 200;
const MOST_PARTS_LISTED = 24;
const MOST_EDGES_AT_FIRST = 40_000;
const MOST_POINTS_FRAMED = 4000;

/** A body's arrays, and what is worked out from them once for all the views of it. */
export class Shape {
  readonly positions: Float32Array;
  readonly normals: Float32Array;
  readonly outlines: Outline[];
  readonly lengthUnit: string;
  /** Whether it lies and moves in the x-y plane. */
  readonly isPlane: boolean;

  constructor(
    readonly body: Body,
    readonly arrays: readonly ArrayBuffer[],
    { usesUnits, fields }: Scene,
  ) {
    this.lengthUnit = usesUnits ? "m" : "";
    this.isPlane =
      body.reach[2] === 0 && !fields.some(({ isDisplacement, axes }) => isDisplacement && axes!.includes(2));
    this.positions = new Float32Array(arrays[body.positions]);
    this.normals = new Float32Array(this.positions.length);
    this.outlines = body.parts.map((_, index) =>
      outlineOf(
        body.faces.filter(({ part }) => part === index),
        arrays,
        this.positions,
        this.normals,
      ),
    );
  }

  /** From above and aside; for an open shell, from the side that it faces. */
  get viewpoint(): Vector3 {
    if (this.isPlane) return new Vector3(0, -1e-3, 1);
    if (this.body.dimension === 1) return new Vector3(0.25, -1, 0.3);
    const facing = new Vector3();
    for (let i = 0; i < this.normals.length; i++)
      facing.setComponent(i % 3, facing.getComponent(i % 3) + this.normals[i]);
    const seen = (direction: Vector3): number => (this.body.dimension === 2 ? Math.abs(direction.dot(facing)) : 0);
    return [
      [1, -1],
      [1, 1],
      [-1, -1],
      [-1, 1],
    ]
      .map(([x, y]) => new Vector3(0.9 * x, 1.4 * y, 0.95))
      .reduce((best, other) => (seen(other) > 1.1 * seen(best) ? other : best));
  }
}

function geometryOf(buffer: InterleavedBuffer, index?: Uint32Array): BufferGeometry {
  return new BufferGeometry()
    .setAttribute("position", new InterleavedBufferAttribute(buffer, 3, 0))
    .setAttribute("shift", new InterleavedBufferAttribute(buffer, 3, 3))
    .setAttribute("value", new InterleavedBufferAttribute(buffer, 1, 6))
    .setIndex(index ? new BufferAttribute(index, 1) : null);
}

/** A body on a stage, with the controls of its mesh lines, its parts and the cutting plane. */
export class Solid {
  readonly group = new Group();
  /** Position, displacement and value of each point. Call `update` after changing the last two. */
  readonly vertices: Float32Array;
  readonly controls: HTMLElement[];
  private readonly buffer: InterleavedBuffer;
  private readonly parts: { surface: Mesh; section: Mesh; lines: LineSegments; shown: Control<HTMLInputElement> }[];
  private readonly cutAxis: Choice;
  private readonly cutAt: Control<HTMLInputElement>;
  private readonly cutText = html("output");
  private readonly meshLines: Control<HTMLInputElement>;

  constructor(
    private readonly stage: Stage,
    readonly shape: Shape,
    showsField: boolean,
  ) {
    const { body, positions, outlines } = shape;
    const { materials } = stage;
    const update = (): void => this.update();
    this.vertices = new Float32Array(VERTEX * body.points);
    for (let i = 0; i < body.points; i++)
      for (let k = 0; k < 3; k++) this.vertices[VERTEX * i + k] = positions[3 * i + k];
    const buffer = (this.buffer = new InterleavedBuffer(this.vertices, VERTEX));
    const isRod = body.dimension === 1;
    this.parts = outlines.map(({ triangles, edges, sharp }, index) => {
      const colour = partColour(index);
      const part = {
        surface: new Mesh(geometryOf(buffer, triangles), materials.surface(colour)),
        section: new Mesh(new BufferGeometry(), materials.section(colour)),
        lines: new LineSegments(geometryOf(buffer, edges), materials.line(showsField ? 0.4 : 0.22)),
        shown: toggle(body.parts[index], true, update, !showsField && swatch(colour)),
      };
      const outline = geometryOf(buffer, sharp);
      this.group.add(part.surface, part.section, part.lines);
      if (!isRod) this.group.add(new LineSegments(outline, materials.line(0.7)));
      if (showsField) this.group.add(new LineSegments(outline, materials.line(isRod ? 0.1 : 0.25, true)));
      return part;
    });
    for (const child of this.group.children) child.frustumCulled = false;
    const edgeCount = outlines.reduce((sum, { edges }) => sum + edges.length / 2, 0);
    this.meshLines = toggle(
      body.isSampled ? "Sampling grid" : "Mesh",
      !showsField && !body.isSampled && edgeCount <= MOST_EDGES_AT_FIRST,
      update,
    );
    const sides = ["x above", "x below", "y above", "y below", "z above", "z below"];
    this.cutAxis = new Choice("Cut away", ["nothing", ...sides], update);
    this.cutAt = slider("Cut at", CUT_STEPS, CUT_STEPS / 2, update, this.cutText);
    const isListed = outlines.length > 1 && outlines.length <= MOST_PARTS_LISTED;
    this.controls = [
      this.meshLines,
      ...(body.dimension > 1 ? [this.cutAxis, this.cutAt] : []),
      ...(isListed ? this.parts.map(({ shown }) => shown) : []),
    ].map(({ element }) => element);
  }

  /** Puts it on the stage, seen so that it fills the picture both as it was and as it is now deformed. */
  enter(): void {
    const { body } = this.shape;
    const stride = Math.ceil(body.points / MOST_POINTS_FRAMED);
    const points = Array.from({ length: Math.floor(body.points / stride) }, (_, i) => {
      const [rest, shift] = [0, 3].map((offset) =>
        new Vector3().fromArray(this.vertices, VERTEX * i * stride + offset),
      );
      return [rest, shift.multiplyScalar(this.stage.materials.amplitude.value).add(rest)];
    }).flat();
    this.stage.element.classList.toggle("slender", body.dimension === 1 && body.reach[1] + body.reach[2] < 0.1);
    this.stage.show(this.group);
    this.stage.frame(this.shape.viewpoint, points);
    this.update();
  }

  update(): void {
    const { body, arrays, lengthUnit } = this.shape;
    const { materials } = this.stage;
    const choice = this.cutAxis.index - 1;
    const [axis, sign] = [choice >> 1, choice % 2 === 0 ? 1 : -1];
    const chosen = body.reach[axis] * ((2 * this.cutAt.input.valueAsNumber) / CUT_STEPS - 1);
    // Just inside what is kept, so that a face in the plane itself does not flicker.
    const level = chosen - sign * 1e-5;
    this.cutAt.element.hidden = choice < 0;
    materials.plane.value.set(...NO_PLANE);
    materials.isHollow.value = choice >= 0 && body.dimension === 3 && body.cells.length === 0;
    if (choice >= 0) {
      materials.plane.value.setComponent(axis, sign).setW(sign * level);
      this.cutText.value = quantityText(body.centre[axis] + chosen * body.size, lengthUnit, 4);
    }
    this.parts.forEach(({ surface, section, lines, shown }, index) => {
      surface.visible = shown.input.checked;
      lines.visible = surface.visible && this.meshLines.input.checked;
      section.visible = surface.visible && choice >= 0;
      if (!section.visible) return;
      const cells = body.cells.filter(({ part }) => part === index);
      section.geometry.dispose();
      section.geometry = geometryOf(
        new InterleavedBuffer(sectionOf(cells, arrays, this.vertices, axis, level), VERTEX),
      );
    });
    this.buffer.needsUpdate = true;
    this.stage.redraw();
  }
}
