import {
  add,
  compile,
  cos,
  div,
  dot,
  ifPositive,
  jacobian,
  type Kernel,
  mul,
  type Real,
  type Scalar,
  sin,
  sqrt,
  sub,
  variables,
} from "voigt/core";
import { OUTER } from "./strains.js";
import { cross, lazily, minus, pieces, plus, times, unit, type Vector } from "./vectors.js";

/** A triangle's unknowns: the displacements of its corners, and then how far each has turned in this increment. */
export const UNKNOWNS = 18;
/** Its outer measures, and then each corner's turn about the normal relative to the membrane. */
export const OUTPUTS = OUTER + 3;
/** For each corner: its rotation so far as a quaternion (w − 1, x, y, z), and 1 if the surface is smooth there. */
export const CORNER_STATE = 5;

interface Quaternion {
  readonly w: Real;
  readonly v: Vector;
}

/** The rotation about a vector by its length. Near zero the series avoids 0/0, in the derivatives too. */
function turnBy(vector: Vector): Quaternion {
  const square = dot(vector, vector);
  const angle = sqrt(square);
  const series = (...factors: number[]): Scalar =>
    factors.reduceRight((sum: Scalar, factor) => add(factor, mul(square, sum)), add(0));
  const choose = (large: Scalar, small: Scalar): Scalar => ifPositive(sub(square, 1e-3), large, small);
  return {
    w: choose(cos(mul(0.5, angle)), series(1, -1 / 8, 1 / 384, -1 / 46080)),
    v: times(vector, choose(div(sin(mul(0.5, angle)), angle), series(1 / 2, -1 / 48, 1 / 3840, -1 / 645120))),
  };
}

const product = (a: Quaternion, b: Quaternion): Quaternion => ({
  w: sub(mul(a.w, b.w), dot(a.v, b.v)),
  v: plus(times(b.v, a.w), times(a.v, b.w), cross(a.v, b.v)),
});

/** R·a − a, formed directly: the strains of a thin shell are small differences. */
function shiftOf({ w, v }: Quaternion, a: Vector): Scalar[] {
  const across = cross(v, a);
  return times(plus(times(across, w), cross(v, across)), 2);
}

/** How a corner has turned: the shifts of its director, and of any vector that turns about the director too. */
interface Turn {
  readonly director: Vector;
  shiftOf(a: Vector): Vector;
}

/** The outer measures and then the drilling ones. In linear theory no two changes multiply. */
function outputsOf(unknowns: Vector, geometry: Vector, turns: readonly Turn[], finite: boolean): Scalar[] {
  const [u0, u1, u2] = pieces(unknowns, 3);
  const [G1, G2, ...directors] = pieces(geometry, 3);
  const edges = [G1, G2];
  const stretches = [minus(u1, u0), minus(u2, u0)];
  /** The change of x,α·a when a is shifted. */
  const change = (alpha: number, a: Vector, shift: Vector): Scalar =>
    add(dot(stretches[alpha], finite ? plus(a, shift) : a), dot(edges[alpha], shift));
  // Σ Wᵅ·u,α is twice the membrane's turn about the normal, with its sign reversed.
  const area = cross(G1, G2);
  const W = [G2, times(G1, -1)].map((edge) => times(edge, div(-1, sqrt(dot(area, area)))));
  return [
    ...[0, 1].map((alpha) => mul(0.5, change(alpha, edges[alpha], stretches[alpha]))),
    change(0, G2, stretches[1]),
    ...turns.flatMap(({ director }, i) => [0, 1].map((alpha) => change(alpha, directors[i], director))),
    ...turns.map((turn) => mul(0.5, add(...W.map((w, alpha) => change(alpha, w, turn.shiftOf(w)))))),
  ];
}

/** From the unknowns and the geometry: the outputs of linear theory, and their slopes. */
export const linearKernel = lazily((): Kernel => {
  const [unknowns, geometry] = [UNKNOWNS, 15].map(variables);
  const directors = pieces(geometry, 3).slice(2);
  const turns = pieces(unknowns, 3)
    .slice(3)
    .map((turn, i): Turn => ({ director: cross(turn, directors[i]), shiftOf: (a) => cross(turn, a) }));
  const outputs = outputsOf(unknowns, geometry, turns, false);
  return compile([unknowns, geometry], [outputs, jacobian(outputs, unknowns)]);
});

const trace = lazily(() => {
  const [unknowns, geometry, state] = [UNKNOWNS, 15, 3 * CORNER_STATE].map(variables);
  const turns = pieces(unknowns, 3).slice(3);
  const directors = pieces(geometry, 3).slice(2);
  const corners = pieces(state, CORNER_STATE).map(([w, x, y, z, isSmooth], i) => {
    const before = { w: add(w, 1), v: [x, y, z] };
    // Where the surface is smooth, the turn about the director is taken first, and so never moves it. The element then
    // has its five unknowns a node at any rotation, and the sixth cannot spoil its stability.
    const axis = times(unit(plus(directors[i], shiftOf(before, directors[i]))), isSmooth);
    const twist = times(axis, dot(axis, turns[i]));
    const swing = turnBy(minus(turns[i], twist));
    const after = product(swing, product(turnBy(twist), before));
    const shift = shiftOf(product(swing, before), directors[i]);
    return {
      turn: { director: shift, shiftOf: (a: Vector) => shiftOf(after, a) },
      quaternion: [sub(after.w, 1), ...after.v],
      director: plus(directors[i], shift),
    };
  });
  const outputs = outputsOf(
    unknowns,
    geometry,
    corners.map(({ turn }) => turn),
    true,
  );
  return { inputs: [unknowns, geometry, state], outputs, corners, slopes: jacobian(outputs, unknowns) };
});

/** From the unknowns, the geometry and the corners' state: the outputs, their slopes, and the new quaternions and directors. */
export const measureKernel = lazily((): Kernel => {
  const { inputs, outputs, slopes, corners } = trace();
  return compile(inputs, [
    outputs,
    slopes,
    corners.flatMap(({ quaternion }) => quaternion),
    corners.flatMap(({ director }) => director),
  ]);
});

/** From the same and a force for each output: the geometric stiffness Σ force · ∂²output/∂u². */
export const curvatureKernel = lazily((): Kernel => {
  const { inputs, slopes } = trace();
  const forces = variables(OUTPUTS);
  const rows = pieces(slopes, UNKNOWNS);
  const residual = inputs[0].map((_, j) =>
    dot(
      forces,
      rows.map((row) => row[j]),
    ),
  );
  return compile([...inputs, forces], [jacobian(residual, inputs[0], true)]);
});
