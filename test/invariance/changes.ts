// What must leave every answer alone, and how a model of the table is run under it.
import { Mesh, open, runProblem, sharedCopy } from "voigt";
import { expectClose } from "../support.js";

const IDENTITY = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];
/** By the number of axes that a model can be turned in. */
const TURNS = {
  0: IDENTITY,
  2: [
    [0.6, -0.8, 0],
    [0.8, 0.6, 0],
    [0, 0, 1],
  ],
  3: [
    [2, -1, 2],
    [2, 2, -1],
    [-1, 2, 2],
  ].map((row) => row.map((value) => value / 3)),
};

export const CHANGES = {
  "small lengths": { m: 1e-9, Pa: 1e9, s: 1e-9 },
  "large lengths": { m: 1e9, Pa: 1e-9, s: 1e9 },
  "moved and turned": { shift: 1e3, isTurned: true },
  renumbered: { isRenumbered: true },
  "by multigrid": { isFine: true, solver: "multigrid" },
  "on three threads": { threads: 3 },
};

/** What a model is written in: the sizes of its units, its place, and how many times finer its mesh is. */
function frameOf({ turns = 0, fine = 1 }, { m = 1, Pa = 1, s = 1, shift = 0, isTurned = false, isFine = false }) {
  const axes = isTurned ? TURNS[turns] : IDENTITY;
  const turn = (vector, size = 1) =>
    axes.map((row) => size * row.reduce((sum, value, k) => sum + value * vector[k], 0));
  return {
    m,
    Pa,
    s,
    density: (Pa * s ** 2) / m ** 2,
    n: isFine ? fine : 1,
    shift,
    turn,
    /** A point of a mesh that has so many axes. */
    place: (point, count = 3) => turn(point).map((value, k) => (k < count ? m * (shift + value) : 0)),
    /** A generator's map, from formulas for its shape in metres. */
    map: (...shape) =>
      axes
        .slice(0, shape.length)
        .map((row) => `${m}*(${shift} + ${shape.map((x, k) => `${row[k]}*(${x})`).join(" + ")})`),
  };
}

/** A fixed order that scatters neighbours. */
const shuffled = (count) => [...Array(count).keys()].sort((a, b) => Math.sin(999 * a + 1) - Math.sin(999 * b + 1));

function renumbered(mesh) {
  const [nodes, cells] = [mesh.nodeCount, mesh.cellCount].map(shuffled);
  const [newNode, newCell] = [nodes, cells].map((order) => new Map(order.map((old, now) => [old, now])));
  const offsets = [0];
  for (const cell of cells) offsets.push(offsets.at(-1) + mesh.type(cell).size);
  const groups = [...mesh.groups].map(([name, group]) => [
    name,
    {
      nodes: group.nodes?.map((node) => newNode.get(node)).sort(),
      cells: group.cells?.map((cell) => newCell.get(cell)).sort(),
      sides: group.sides?.map((value, i) => (i % 2 ? value : newCell.get(value))),
    },
  ]);
  return new Mesh({
    source: mesh.source,
    coordinates: sharedCopy(
      Float64Array,
      nodes.flatMap((node) => mesh.position(node)),
    ),
    types: sharedCopy(
      Uint8Array,
      cells.map((cell) => mesh.types[cell]),
    ),
    offsets: sharedCopy(Int32Array, offsets),
    connectivity: sharedCopy(
      Int32Array,
      cells.flatMap((cell) => Array.from(mesh.nodesOf(cell), (node) => newNode.get(node))),
    ),
    nodeTags: sharedCopy(
      Float64Array,
      nodes.map((_, k) => 7 * k + 3),
    ),
    cellTags: sharedCopy(
      Float64Array,
      cells.map((_, k) => 5 * k + 2),
    ),
    groups: new Map(groups),
  });
}

export const modelOf = (entry, change = {}) => ({ voigt: 1, ...entry.model(frameOf(entry, change)) });

async function answers(entry, change) {
  const { threads = 1, solver = "direct", isRenumbered } = change;
  const problem = await open(modelOf(entry, change), { threads, solver });
  const { environment } = problem;
  // No model here is large enough to start the workers by itself.
  const teamFor = environment.threads.for.bind(environment.threads);
  environment.threads.for = () => teamFor(Infinity);
  try {
    const own = isRenumbered && problem.data.mesh ? problem.variant({ mesh: renumbered(problem.mesh) }) : problem;
    const { outputs, failure } = await runProblem(own);
    if (failure) throw failure;
    return Object.fromEntries(Object.entries(outputs).map(([name, { value }]) => [name, value]));
  } finally {
    environment.close();
  }
}

const plain = new Map();

export async function expectInvariant(entry, change) {
  const { isFine = false } = change;
  const key = `${entry.name} ${isFine}`;
  if (!plain.has(key)) plain.set(key, answers(entry, { isFine }));
  const expected = await plain.get(key);
  if (Object.values(expected).includes(0))
    throw new Error(`An output is zero, and so tests nothing: ${JSON.stringify(expected)}`);
  expectClose(await answers(entry, change), expected, entry.tolerance ?? 1e-6);
}
