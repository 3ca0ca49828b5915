import fc from "fast-check";
import { expect, test } from "vitest";
import { open, systemOf } from "voigt";
import { expectClose } from "../support.js";

const rod = (cells, rows) => ({
  voigt: 1,
  mesh: { type: "line", cell: "line2", divisions: cells },
  parts: [{ element: "conduction", material: { type: "conductor", conductivity: 1 } }],
  supports: [{ type: "equations", rows }],
});
const systemFor = async (cells, rows) => systemOf(await open(rod(cells, rows)), { physics: "heat" });
const anyState = (system) =>
  system.expand(
    Float64Array.from({ length: system.size }, (_, i) => Math.sin(i + 1)),
    { time: 1, factor: 1 },
  );

test("equations in any order, chained or repeated, all hold whatever the free unknowns are", async () => {
  const term = fc.tuple(fc.integer({ min: 1, max: 9 }), fc.constant("T"), fc.constantFrom(-3, -1, 0.5, 1, 2));
  await fc.assert(
    fc.asyncProperty(
      fc.array(fc.uniqueArray(term, { minLength: 1, maxLength: 4, selector: ([node]) => node }), {
        minLength: 1,
        maxLength: 12,
      }),
      async (sums) => {
        // Taking the values from one solution keeps the equations consistent, however redundant they are.
        const rows = sums.map((terms) => ({
          terms,
          value: terms.reduce((sum, [node, , weight]) => sum + weight * node ** 2, 0),
        }));
        const system = await systemFor(8, rows);
        const [u, first] = [anyState(system), system.layout.first({ name: "temperature" })];
        for (const { terms, value } of rows)
          expectClose(
            terms.reduce((sum, [node, , weight]) => sum + weight * u[first[node - 1]], 0),
            value,
            1e-9,
            100,
          );
      },
    ),
    { seed: 3, numRuns: 80 },
  );
});

test("a chain longer than the call stack is deep leaves one unknown", async () => {
  const system = await systemFor(
    20000,
    Array.from({ length: 20000 }, (_, i) => ({
      terms: [
        [i + 1, "T", 1],
        [i + 2, "T", -1],
      ],
    })),
  );
  expect(system.unknowns).toBe(1);
  expect(new Set(anyState(system)).size).toBe(1);
});

test("equations that contradict each other through a chain are refused", async () => {
  const rows = [
    { terms: [[1, "T", 1]], value: 1 },
    {
      terms: [
        [1, "T", 1],
        [2, "T", -1],
      ],
    },
    { terms: [[2, "T", 1]], value: 2 },
  ];
  await expect(systemFor(2, rows)).rejects.toThrow(/contradicts an earlier constraint.*T of node 2/);
});
