import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { type FieldResult, resultWriters, type Series, type View } from "voigt/core";
import { dataArray, escapeXml } from "./arrays.js";
import { Grid } from "./grid.js";
import { Pieces } from "./pieces.js";

type Named = readonly [name: string, field: FieldResult];

/** Makes file names that are safe on every system, and distinct even where case is not significant. */
function fileNamer(): (wanted: string) => string {
  const taken = new Set<string>();
  return (wanted) => {
    const safe = wanted
      .replace(/[^\p{L}\p{N}_-]+/gu, "_")
      .slice(0, 60)
      .replace(/^(|con|prn|aux|nul|com\d|lpt\d)$/i, "$1_");
    let name = safe;
    for (let n = 2; taken.has(name.toLowerCase()); n++) name = `${safe}-${n}`;
    taken.add(name.toLowerCase());
    return name;
  };
}

function groupBy<Key>(fields: readonly Named[], keyOf: (field: FieldResult) => Key): Map<Key, Named[]> {
  const groups = new Map<Key, Named[]>();
  for (const named of fields) groups.set(keyOf(named[1]), [...(groups.get(keyOf(named[1])) ?? []), named]);
  return groups;
}

const padded = (index: number, count: number): string => String(index + 1).padStart(String(count).length, "0");

/** Every mode as an array of its own, and of anything else the last frame. */
function writeSummary(grid: Grid, stem: string, fields: readonly Named[]): Promise<void> {
  const arrays = fields.flatMap(([name, field]) =>
    field.over?.kind === "modes"
      ? field.frames.map((_, k) => grid.field(`${name}_${padded(k, field.frames.length)}`, field, k))
      : grid.field(name, field, field.frames.length - 1),
  );
  const series = new Map(fields.flatMap(([, { over }]) => (over?.kind === "modes" ? [[over.name, over.values]] : [])));
  const lists = [...series].map(([name, values]) =>
    dataArray(name, Float64Array.from(values), [], ` NumberOfTuples="${values.length}"`),
  );
  return grid.write(stem, arrays, lists);
}

async function writeSteps(
  grid: Grid,
  folder: string,
  base: string,
  fields: readonly Named[],
  { values }: Series,
  listsThem: boolean,
): Promise<void> {
  // ParaView sorts by time, so a path that turns back is numbered by its steps instead.
  const rises = values.every((value, k) => k === 0 || value > values[k - 1]);
  const count = fields[0][1].frames.length;
  const lines = ['<?xml version="1.0"?>', '<VTKFile type="Collection" version="1.0">', "<Collection>"];
  for (let k = 0; k < count; k++) {
    const stem = `${base}.${padded(k, count)}`;
    await grid.write(
      join(folder, stem),
      fields.map(([name, field]) => grid.field(name, field, k)),
    );
    lines.push(`<DataSet timestep="${rises ? values[k] : k + 1}" file="${escapeXml(stem)}.${grid.extension}"/>`);
  }
  if (listsThem) await writeFile(join(folder, `${base}.pvd`), [...lines, "</Collection>", "</VTKFile>", ""].join("\n"));
}

export const vtuWriter = resultWriters.define({
  name: "vtu",
  summary: "Fields as compressed .vtu files for ParaView, and steps as a .pvd series",
  parameters: {},
  create: (_, { environment }) => ({
    distributed: true,
    async write({ analyses }, folder) {
      const { ranks } = environment.options;
      const [summaryName, seriesName] = [fileNamer(), fileNamer()];
      const grids = new Map<View, Grid>();
      for (const [analysis, { results }] of Object.entries(analyses)) {
        const all = Object.entries(results).flatMap(([name, result]): Named[] =>
          result.kind === "field" && result.frames.length > 0 ? [[name, result]] : [],
        );
        for (const [view, fields] of groupBy(all, (field) => field.view)) {
          const grid = grids.get(view) ?? (ranks ? new Pieces(view, ranks) : new Grid(view));
          grids.set(view, grid);
          const base = summaryName(analysis);
          await writeSummary(grid, join(folder, base), fields);
          const stepped = fields.filter(([, { over, frames }]) => over?.kind === "steps" && frames.length > 1);
          for (const series of groupBy(stepped, ({ over }) => over!.values.join()).values())
            await writeSteps(grid, folder, seriesName(base), series, series[0][1].over!, !ranks?.index);
        }
      }
    },
  }),
});
