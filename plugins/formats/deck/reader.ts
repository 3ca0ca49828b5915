import { basename, dirname, resolve } from "node:path";
import { type Environment, type Entry, inSpatialOrder, lineKey, type Model, modelReaders } from "voigt/core";
import { type Card, readCards } from "../inp/cards.js";
import { Deck, type Sourced } from "./deck.js";
import { warnOfElements } from "./differences.js";
import { History } from "./history.js";
import { Refusals } from "./refusals.js";
import { readSections } from "./sections.js";
import { outputsOf, splitSteps } from "./steps.js";
import { screenCards } from "./supported.js";

function titleOf(cards: readonly Card[]): string | undefined {
  const rows = cards.find(({ keyword }) => keyword === "HEADING")?.rows();
  return rows?.next()
    ? Array.from({ length: rows.count }, (_, field) => rows.text(field))
        .join(", ")
        .slice(0, 200)
    : undefined;
}

function readDeck(file: string, environment: Environment): Model {
  const warn = (message: string): void => environment.warn(message);
  const cards = readCards(file, environment);
  const refusals = new Refusals(file);
  const screened = screenCards(cards, refusals, warn);
  refusals.throwIfAny();

  const deck = new Deck(screened, file, refusals, warn);
  const { before, steps } = splitSteps(deck, file);
  const heat = steps.some(({ type }) => type === "heat");
  const mechanics = steps.some(({ type }) => type !== "heat");
  for (const { type, procedure } of steps)
    if (type === "heat" && deck.sheet) refusals.add(procedure.place, `${procedure.title} in shells`);
  if (deck.sheet) refusals.throwIfAny();
  warnOfElements(deck, mechanics);
  const sections = readSections(deck, {
    heat,
    mechanics,
    temperature: heat || screened.some(({ keyword }) => keyword === "TEMPERATURE" || keyword === "INITIALCONDITIONS"),
  });
  const history = new History(deck, sections, before);
  for (const step of steps) history.add(step);
  refusals.throwIfAny();

  const lines = new Map([[lineKey(["outputs"]), steps.at(-1)!.card.place.line]]);
  const located = <Key extends string | number>(section: string, all: Iterable<[Key, Sourced]>): [Key, Entry][] =>
    Array.from(all, ([key, { entry, place }]) => {
      lines.set(lineKey([section, key]), place.via ?? place.line);
      return [key, entry];
    });
  const listed = (section: string, all: readonly Sourced[]): Entry[] =>
    located(section, all.entries()).map(([, entry]) => entry);
  const data = {
    voigt: 1,
    title: titleOf(cards) ?? basename(file),
    materials: Object.fromEntries(located("materials", sections.materials)),
    parts: listed("parts", sections.parts),
    supports: listed("supports", history.supports.list(steps.length)),
    loads: listed("loads", history.loads.list(steps.length)),
    analyses: Object.fromEntries(located("analyses", history.analyses)),
    outputs: outputsOf(steps.at(-1)!),
  };
  return { data, file, folder: dirname(resolve(file)), lines, mesh: inSpatialOrder(deck.mesh.build()) };
}

export const deckReader = modelReaders.define({
  name: "deck",
  summary: "A CalculiX or Abaqus deck, as an ordinary model",
  parameters: {},
  create: (_, { environment }) => ({
    extensions: [".inp"],
    read: (file) => readDeck(file, environment),
  }),
});
