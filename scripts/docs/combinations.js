// What combines with what. Each provider of a contract is put with each element in a small model, and the contracts
// themselves accept the pair or refuse it. Anything but a plain refusal is a bug, and stops the page.
import { elements, FULL_LOAD, ModelError, open, runProblem, systemOf } from "../../dist/index.js";
import { code, table } from "./blocks.js";
import { providersOf } from "./providers.js";
import { drivingOf, EXTRAS, MESHES, PLAIN, SAMPLES } from "./specimens.js";

/** The entries with which to try a provider. */
function entriesOf({ contract, name, example = {} }, specimen) {
  const sample = SAMPLES[contract.name]?.[name] ?? [example];
  return (typeof sample === "function" ? sample(specimen) : sample).map((keys) => ({ [contract.key]: name, ...keys }));
}

/** The first answer that is neither false nor a refusal. */
async function firstOf(alternatives, attempt) {
  for (const alternative of alternatives) {
    try {
      const answer = await attempt(alternative);
      if (answer) return answer;
    } catch (error) {
      if (!(error instanceof ModelError)) throw error;
    }
  }
  return false;
}

/** Builds a model's system, and returns what can be seen of it in a state with no symmetry. */
function observe(problem, physics, finite) {
  const system = systemOf(problem, { analysis: "probe", physics, finite });
  try {
    const u = system.start.map((_, i) => 1e-4 * Math.sin(1 + i * i));
    const components = system.layout.fields.flatMap((field) => field.components);
    const { residual } = system.assemble(u, FULL_LOAD);
    if (!residual.every(Number.isFinite)) throw new Error("The forces are not finite.");
    const isDamped = system.structure.terms.some(({ term }) => term.dampingOnly);
    return { components, trace: JSON.stringify([system.unknowns, isDamped, ...residual]) };
  } finally {
    system.dispose();
  }
}

/** An element on the first mesh that it takes. */
async function specimenOf(root, provider) {
  const [entry] = entriesOf(provider);
  const part = { ...entry, material: { ...(entry.material ?? PLAIN), ...EXTRAS } };
  const { dimensions, physics } = root.create(elements, part, { problem: root });
  const dimension = Math.max(...dimensions);
  const type = provider.name === "phase-field" ? "fracture" : "transient";
  const specimen = await firstOf(MESHES[dimension], (mesh) => {
    const model = { mesh, parts: [part], analyses: { probe: { type } } };
    const problemWith = (changes) => root.variant({ set: {}, data: { ...model, ...changes } });
    const { components } = observe(problemWith({}), physics);
    const look = (changes, finite) => observe(problemWith(changes), physics, finite).trace;
    const driving = drivingOf({ dimension, physics, components });
    return { name: provider.name, part, dimension, dimensions, problemWith, look, ...driving };
  });
  if (!specimen) throw new Error(`The element "${provider.name}" needs a sample in scripts/docs/specimens.js.`);
  return specimen;
}

/** A load or support counts if it changes the element's equations, at small or at large deformation. */
const acts = (section) => (specimen, entry) => {
  const parts = [{ ...specimen.part, material: { type: "piezoelectric", material: specimen.part.material, e31: 1 } }];
  specimen.unloaded ??= [];
  return [false, true].some(
    (finite, k) =>
      specimen.look({ parts, [section]: [entry] }, finite) !==
      (specimen.unloaded[k] ??= specimen.look({ parts }, finite)),
  );
};

const TRIALS = {
  // Typed equations have neither a material nor a basis.
  material: ({ part, dimension, look }, entry) =>
    dimension > 0 && look({ parts: [{ ...part, material: { ...entry, ...EXTRAS } }] }),
  basis: ({ part, dimensions, look }, basis) =>
    firstOf(
      dimensions.flatMap((dimension) => (dimension > 0 ? MESHES[dimension].toReversed() : [])),
      (mesh) => look({ mesh, parts: [{ ...part, basis }] }),
    ),
  support: acts("supports"),
  load: acts("loads"),
  async analysis({ problemWith, supports, loads }, entry) {
    const { failure } = await runProblem(problemWith({ supports, loads, analyses: { probe: entry } }));
    if (failure) throw failure;
    return true;
  },
};

/** Whether an analysis takes the model's parts, and not a cell, a material or other analyses. */
const takesParts = (root, provider, specimen) =>
  firstOf(entriesOf(provider, specimen), (entry) => root.create(provider.contract, entry, { problem: root }).needs);

/** For each contract, the names of the elements that each of its providers combines with. */
async function combinations() {
  const root = await open({ voigt: 1, analyses: {} }, { threads: 1 });
  const specimens = [];
  for (const provider of providersOf("element")) specimens.push(await specimenOf(root, provider));
  const found = {};
  for (const [contract, trial] of Object.entries(TRIALS)) {
    found[contract] = {};
    for (const provider of providersOf(contract)) {
      if (contract === "analysis" && !(await takesParts(root, provider, specimens[0]))) continue;
      const partners = (found[contract][provider.name] = []);
      for (const specimen of specimens) {
        const works = await firstOf(entriesOf(provider, specimen), (entry) => trial(specimen, entry)).catch((cause) => {
          throw new Error(`The ${contract} "${provider.name}" fails with the element "${specimen.name}".`, { cause });
        });
        if (works) partners.push(specimen.name);
      }
      if (partners.length === 0)
        throw new Error(`The ${contract} "${provider.name}" needs a sample in scripts/docs/specimens.js.`);
    }
  }
  root.environment.close();
  return found;
}

const HEADINGS = { material: "Materials", basis: "Bases", support: "Supports", load: "Loads", analysis: "Analyses" };

export async function combinationTables() {
  const columns = providersOf("element").map(({ name }) => name);
  return Object.entries(await combinations()).flatMap(([contract, partners]) => {
    // Providers that combine alike share a row.
    const rows = new Map();
    for (const [name, list] of Object.entries(partners)) {
      const marks = columns.map((column) => (list.includes(column) ? "●" : "")).join();
      rows.set(marks, [...(rows.get(marks) ?? []), code(name)]);
    }
    const others = providersOf(contract).flatMap(({ name }) => (name in partners ? [] : code(name)));
    return [
      `## ${HEADINGS[contract]}`,
      table(
        ["", ...columns],
        [...rows].map(([marks, names]) => [names.join(", "), ...marks.split(",")]),
      ),
      ...(others.length > 0 ? [`These work on a material, a cell or other analyses: ${others.join(", ")}.`] : []),
    ];
  });
}
