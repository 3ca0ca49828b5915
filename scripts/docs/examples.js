// The index of the examples, from the model files themselves.
import { readdirSync } from "node:fs";
import { parse } from "yaml";
import { code, fromRoot, readPage, table } from "./blocks.js";
import { providersOf } from "./providers.js";
import { referenceProblems } from "./verification.js";

/** An example is listed under the first heading that has one of its elements, and otherwise under the last. */
const HEADINGS = {
  Cracks: ["cracked", "phase-field"],
  "Shells and panels": ["shell", "panel", "curved-solid"],
  Plates: ["plate"],
  Beams: ["beam"],
  Solids: ["solid", "plane-stress", "plane-strain", "conduction", "micromorphic"],
  "Microstructures, materials and equations": [],
};

/** The providers of a contract that are named anywhere within a value, directly or through a word parameter. */
function namedIn(value, contract, parameters = {}) {
  const providers = providersOf(contract);
  const { key } = providers[0].contract;
  const wordsOf = (node) =>
    typeof node === "object" && node !== null
      ? Object.entries(node).flatMap(([name, inner]) => [...(name === key ? [inner] : []), ...wordsOf(inner)])
      : [];
  const words = wordsOf(value).map((word) => parameters[word] ?? word);
  return [...new Set(words)].filter((word) => providers.some(({ name }) => name === word));
}

export function exampleTables() {
  const counts = new Map(referenceProblems().map(({ example, cases }) => [example, cases.length]));
  const groups = new Map(Object.keys(HEADINGS).map((heading) => [heading, []]));
  for (const file of readdirSync(fromRoot("examples")).sort()) {
    if (!file.endsWith(".yaml")) continue;
    const name = file.slice(0, -".yaml".length);
    const { title, parameters, parts, analyses } = parse(readPage(`examples/${file}`));
    const elements = namedIn(parts, "element", parameters);
    const heading = [...groups.keys()].find((own) => HEADINGS[own].some((element) => elements.includes(element)));
    groups
      .get(heading ?? [...groups.keys()].at(-1))
      .push([
        `[${name}](../examples/${file})`,
        title,
        namedIn(analyses, "analysis", parameters).map(code).join(", "),
        counts.has(name) ? `[${counts.get(name)}](verification.md#${name})` : "",
      ]);
  }
  return [...groups]
    .reverse()
    .flatMap(([heading, rows]) => [
      `## ${heading}`,
      table(["Example", "Problem", "Analyses", "Reference cases"], rows),
    ]);
}
