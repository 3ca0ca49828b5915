import { describe, test } from "vitest";
import { referenceProblems } from "../../scripts/docs/verification.js";
import { expectClose, hasCommand, outputsOf, testWith } from "../support.js";

/**
 * Declares a test for each reference case that passes a filter. A case that needs Gmsh says `"gmsh": true`.
 * @param record Is given each case's outputs before they are judged, or `null` if it did not run.
 */
export function testReferenceCases(isWanted, record = () => {}) {
  const testWithGmsh = testWith("gmsh", hasCommand("gmsh"));
  for (const { example, cases } of referenceProblems()) {
    if (!cases.some(isWanted)) continue;
    describe(example, () => {
      for (const { set, label, expect, tolerance, source, gmsh } of cases.filter(isWanted)) {
        (gmsh ? testWithGmsh : test)(`${label} (${source})`, async () => {
          const outputs = await outputsOf(`examples/${example}.yaml`, { set }).catch((error) => {
            record(example, label, null);
            throw error;
          });
          record(example, label, Object.fromEntries(Object.keys(expect).map((name) => [name, outputs[name] ?? null])));
          expectClose(outputs, expect, tolerance);
        });
      }
    });
  }
}
