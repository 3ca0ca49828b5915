import {
  type BufferGeometry,
  ConeGeometry,
  CylinderGeometry,
  Group,
  InstancedMesh,
  Matrix4,
  MeshBasicMaterial,
  OctahedronGeometry,
  Quaternion,
  Vector3,
} from "three";
import type { SceneAction } from "../data.js";
import type { Shape } from "./solid.js";

const Y = new Vector3(0, 1, 0);
/** A beam is drawn as a rod, which would hide the head of an arrow that ends on its axis. */
const ROD_CLEARANCE = 0.01;

/** Each is drawn a second time, faintly and through the body, so that none is hidden in a hole or behind. */
function copies(geometry: BufferGeometry, colour: string, placings: readonly Matrix4[]): InstancedMesh[] {
  return [{}, { transparent: true, opacity: 0.16, depthTest: false }].map((seen) => {
    const mesh = new InstancedMesh(geometry, new MeshBasicMaterial({ color: colour, ...seen }), placings.length);
    placings.forEach((placing, i) => mesh.setMatrixAt(i, placing));
    return mesh;
  });
}

/** Whether a vector points out of the body at the surface point nearest to a position. */
function pointsOut({ positions, normals, body }: Shape, at: Vector3, vector: Vector3): boolean {
  const [point, normal, nearest] = [new Vector3(), new Vector3(), new Vector3()];
  let least = Infinity;
  for (let i = 0; body.dimension === 3 && i < positions.length; i += 3) {
    const distance = point.fromArray(positions, i).distanceToSquared(at);
    if (distance >= least || normal.fromArray(normals, i).lengthSq() === 0) continue;
    least = distance;
    nearest.copy(normal);
  }
  return nearest.dot(vector) > 0;
}

/** Marks where a support or load acts, and arrows for its forces: a push ends on the body, and a pull starts from it. */
export function glyphsOf({ places, arrows }: SceneAction, colour: string, shape: Shape): Group {
  // A slender body is seen closer up, and so takes smaller glyphs.
  const reach = Math.min(1, 0.5 + 2 * shape.body.reach.toSorted((a, b) => a - b)[1]);
  const radius = shape.body.dimension === 1 ? 0.016 : reach * (places.length < 10 ? 0.014 : 0.007);
  const marks = places.map(([x, y, z]) => new Matrix4().makeTranslation(x, y, z));
  const placings = arrows.map((row) => {
    const [at, vector] = [0, 3].map((offset) => new Vector3().fromArray(row, offset));
    const length = arrows.length === 1 ? 0.19 * reach : shape.body.dimension === 1 ? 0.07 : 0.08 * reach;
    vector.normalize();
    if (!pointsOut(shape, at, vector))
      at.addScaledVector(vector, -length - (shape.body.dimension === 1 ? ROD_CLEARANCE : 0));
    return new Matrix4().compose(at, new Quaternion().setFromUnitVectors(Y, vector), new Vector3().setScalar(length));
  });
  return new Group().add(
    ...copies(new OctahedronGeometry(radius), colour, marks),
    ...copies(new CylinderGeometry(0.022, 0.022, 0.72, 8).translate(0, 0.36, 0), colour, placings),
    ...copies(new ConeGeometry(0.085, 0.28, 12).translate(0, 0.86, 0), colour, placings),
  );
}
