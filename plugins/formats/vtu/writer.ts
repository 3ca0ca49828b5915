import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { type FieldResult, resultWriters, type Series, type View } from "voigt/core";
import { dataArray, escapeXml } from "./arrays.js";
import { fieldArray, Grid } from "./grid.js";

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
function writeSummary(grid: Grid, path: string, fields: readonly Named[]): Promise<void> {
  const arrays = fields.flatMap(([name, field]) =>
    field.over?.kind === "modes"
      ? field.frames.map((_, k) => fieldArray(`${name}_${padded(k, field.frames.length)}`, field, k))
      : fieldArray(name, field, field.frames.length - 1),
  );
  const series = new Map(fields.flatMap(([, { over }]) => (over?.kind === "modes" ? [[over.name, over.values]] : [])));
  const lists = [...series].map(([name, values]) =>
    dataArray(name, Float64Array.from(values), [], ` NumberOfTuples="${values.length}"`),
  );
  return grid.write(path, arrays, lists);
}

async function writeSteps(
  grid: Grid,
  folder: string,
  base: string,
  fields: readonly Named[],
  { values }: Series,
): Promise<void> {
  // ParaView sorts by time, so a path that turns back is numbered by its steps instead.
  const rises = values.every((value, k) => k === 0 || value > values[k - 1]);
  const count = fields[0][1].frames.length;
  const lines = ['<?xml version="1.0"?>', '<VTKFile type="Collection" version="1.0">', "<Collection>"];
  for (let k = 0; k < count; k++) {
    const file = `${base}.${padded(k, count)}.vtu`;
    await grid.write(
      join(folder, file),
      fields.map(([name, field]) => fieldArray(name, field, k)),
    );
    lines.push(`<DataSet timestep="${rises ? values[k] : k + 1}" file="${escapeXml(file)}"/>`);
  }
  await writeFile(join(folder, `${base}.pvd`), [...lines, "</Collection>", "</VTKFile>", ""].join("\n"));
}

export const vtuWriter = resultWriters.define({
  name: "vtu",
  summary: "Fields as compressed .vtu files for ParaView, and steps as a .pvd series",
  parameters: {},
  create: () => ({
    async write({ analyses }, folder) {
      const [summaryName, seriesName] = [fileNamer(), fileNamer()];
      const grids = new Map<View, Grid>();
      for (const [analysis, { results }] of Object.entries(analyses)) {
        const all = Object.entries(results).flatMap(([name, result]): Named[] =>
          result.kind === "field" && result.frames.length > 0 ? [[name, result]] : [],
        );
        for (const [view, fields] of groupBy(all, (field) => field.view)) {
          const grid = grids.get(view) ?? new Grid(view);
          grids.set(view, grid);
          const base = summaryName(analysis);
          await writeSummary(grid, join(folder, `${base}.vtu`), fields);
          const stepped = fields.filter(([, { over, frames }]) => over?.kind === "steps" && frames.length > 1);
          for (const series of groupBy(stepped, ({ over }) => over!.values.join()).values())
            await writeSteps(grid, folder, seriesName(base), series, series[0][1].over!);
        }
      }
    },
  }),
});
