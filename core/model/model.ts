import { dirname, resolve } from "node:path";
import {
  type Document,
  isMap,
  isNode,
  isScalar,
  isSeq,
  LineCounter,
  parseDocument,
  type YAMLError,
  type YAMLSeq,
} from "yaml";
import { z } from "zod";
import { ModelError, type Path } from "../errors.js";
import { readText } from "../files.js";
import type { Mesh } from "../mesh/mesh.js";
import { entry } from "./schema.js";

export const MODEL_VERSION = 1;

/** A model as written, before parameters are applied. */
export interface Model {
  readonly data: unknown;
  /** Its file, for messages. */
  readonly file?: string;
  /** What its paths are relative to. */
  readonly folder: string;
  /** The line of each value, by its `lineKey`. */
  readonly lines?: ReadonlyMap<string, number>;
  /** The mesh, if a reader has already made it. */
  readonly mesh?: Mesh;
}

const named = <T extends z.ZodType>(value: T): z.ZodDefault<z.ZodRecord<z.ZodString, T>> =>
  z.record(z.string(), value).default({});

export const modelSchema = z.strictObject({
  voigt: z.literal(MODEL_VERSION, {
    error: ({ input }) =>
      input === undefined
        ? `A model starts with "voigt: ${MODEL_VERSION}", the version of its format.`
        : input === String(MODEL_VERSION)
          ? `Write "voigt: ${MODEL_VERSION}" without quotes round the number.`
          : `This Voigt reads format ${MODEL_VERSION}, not ${JSON.stringify(input)}. Update Voigt.`,
  }),
  title: z.coerce.string().optional(),
  plugins: z.array(z.string()).default([]).describe("Paths or package names"),
  parameters: named(z.unknown()).describe("Numbers, quantities or words; --set overrides them"),
  mesh: entry("A mesh file or a generator").optional(),
  materials: named(entry("A material")),
  parts: z.array(entry("An element on a region")).default([]),
  supports: z.array(entry("A support")).default([]),
  loads: z.array(entry("A load")).default([]),
  analyses: named(entry("An analysis")),
  outputs: named(z.union([z.string(), z.number()])).describe("Formulas over the results, each giving one number"),
});

export type ModelData = z.output<typeof modelSchema>;

export const lineKey = (path: Path): string => path.join("\0");

const MOST_ALIASES = 1000;
const MOST_DEPTH = 100;
/** YAML's parser takes some hundred times the text's size in memory. */
const MOST_YAML_CHARACTERS = 2 ** 23;
const TOO_DEEP = `The model is nested more than ${MOST_DEPTH} deep.`;

function syntaxMessage({ code, message }: YAMLError, source: string): string {
  if (code === "DUPLICATE_KEY") return `The key "${/^[^:]*/.exec(source)![0].trim()}" is given twice. Keep one.`;
  if (code === "RESOURCE_EXHAUSTION") return TOO_DEEP;
  if (code === "TAB_AS_INDENT") return "The line is indented with a tab, which YAML does not allow. Use spaces.";
  return `${message}. Check the indentation and brackets, and put quotes round a formula that has a colon or a comma.`;
}

/** A comma between digits, in a list whose other commas have a space after them. */
function splitNumber({ items }: YAMLSeq, text: string): string | undefined {
  const ranges = items.map((item) => (isNode(item) && item.range) || [0, 0]);
  const joints = ranges.slice(1).map(([start], k) => text.slice(Math.max(0, ranges[k][1] - 1), start + 1));
  const k = joints.findIndex((joint) => /^\d,\d$/.test(joint));
  if (k < 0 || !joints.some((joint) => /, +\S$/.test(joint))) return undefined;
  const pair = text.slice(ranges[k][0], ranges[k + 1][1]);
  return /^[-+]?\d+,\d+(?![\d.])/.test(pair) ? pair : undefined;
}

function largeData(text: string, file: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new ModelError(
      "too-large",
      `A model of over ${MOST_YAML_CHARACTERS / 2 ** 20} MB must be JSON, and this is not: ${(error as Error).message}.`,
    ).at(file);
  }
}

function documentOf(text: string, file: string, lineCounter: LineCounter): Document {
  try {
    return parseDocument(text, { lineCounter, prettyErrors: false, merge: true });
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw new ModelError("bad-syntax", TOO_DEEP).at(`${file}:${lineCounter.lineStarts.length}`);
  }
}

/** Reads a model from YAML or JSON text. */
export function parseModel(source: string, file = "model", folder = "."): Model {
  // Text that is pasted from a page brings no-break spaces, and a Mac may write an accent in two parts.
  const text = source.normalize().replace(/\u00a0/g, " ");
  if (text.length > MOST_YAML_CHARACTERS) return { data: largeData(text, file), file, folder };
  const lineCounter = new LineCounter();
  const document = documentOf(text, file, lineCounter);
  const fail = (offset: number, message: string): ModelError =>
    new ModelError("bad-syntax", message).at(`${file}:${lineCounter.linePos(offset).line}`);
  const [error] = document.errors;
  const fence = text.search(/^```/m);
  if (error && fence >= 0) throw fail(fence, "This line is Markdown's, and no part of the model. Delete it.");
  if (!error && document.contents === null)
    throw fail(0, `The model is empty. It starts with "voigt: ${MODEL_VERSION}".`);
  if (error) throw fail(error.pos[0], syntaxMessage(error, text.slice(error.pos[0], error.pos[0] + 80)));

  const lines = new Map<string, number>();
  const record = (node: unknown, path: Path, marker: unknown = node): void => {
    const offset = (isNode(marker) && marker.range?.[0]) || 0;
    if (path.length > MOST_DEPTH) throw fail(offset, TOO_DEEP);
    lines.set(lineKey(path), lineCounter.linePos(offset).line);
    const split = isSeq(node) && node.flow && splitNumber(node, text);
    if (split)
      throw fail(
        offset,
        `Is "${split}" one number or two? Write a decimal point, or a space after every comma of the list.`,
      );
    if (isSeq(node)) node.items.forEach((item, i) => record(item, [...path, i]));
    if (!isMap(node)) return;
    for (const { key, value } of node.items) {
      if (
        isScalar(key) &&
        value === null &&
        node.flow &&
        /\d,$/.test(text.slice(key.range![0] - 2, key.range![0])) &&
        /^\d/.test(String(key.source))
      ) {
        throw fail(key.range![0], `A comma splits a number here, before "${key.source}". Write a decimal point.`);
      }
      record(value, [...path, String(key)], key);
    }
  };
  record(document.contents, []);
  try {
    return { data: document.toJS({ maxAliasCount: MOST_ALIASES }), file, folder, lines };
  } catch (failure) {
    const { message } = failure as Error;
    throw fail(0, /^Excessive alias/.test(message) ? `Its aliases would make over ${MOST_ALIASES} copies.` : message);
  }
}

export const readModel = (file: string): Model => parseModel(readText(file), file, dirname(resolve(file)));
