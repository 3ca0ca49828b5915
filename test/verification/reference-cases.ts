import { readdirSync, readFileSync } from "node:fs";
import { describe, test } from "vitest";
import { expectClose, hasCommand, outputsOf, testWith } from "../support.js";

const folder = new URL("cases/", import.meta.url);

/** Declares a test for each reference case that passes a filter. A case that needs Gmsh says `"gmsh": true`. */
export function testReferenceCases(isWanted) {
  for (const file of readdirSync(folder)) {
    const { example, cases } = JSON.parse(readFileSync(new URL(file, folder), "utf8"));
    if (!cases.some(isWanted)) continue;
    describe(example, () => {
      for (const { set = {}, expect, tolerance, source, gmsh } of cases.filter(isWanted)) {
        const label =
          Object.entries(set)
            .map(([name, value]) => `${name}=${value}`)
            .join(" ") || "as given";
        (gmsh ? testWith("gmsh", hasCommand("gmsh")) : test)(`${label} (${source})`, async () => {
          expectClose(await outputsOf(`examples/${example}.yaml`, { set }), expect, tolerance);
        });
      }
    });
  }
}
