import { expect, test } from "vitest";
import { checkElement, checkMaterial, standardPlugins } from "voigt";

const provided = (kind) =>
  standardPlugins
    .flatMap(({ provides }) => provides)
    .filter(({ contract, internal }) => contract.name === kind && !internal);
const faults = (findings) =>
  findings.flatMap(({ subject, check, fault }) => (fault ? `${subject}, ${check}: ${fault}` : [])).join("\n");

test.each(provided("material").map(({ name, example }) => [name, example]))(
  "the material %s passes every check",
  async (type, example) => {
    expect(faults(await checkMaterial({ type, ...example }))).toBe("");
  },
);

test.each(
  provided("element")
    .filter(({ name }) => name !== "curved-solid" && name !== "equations")
    .map(({ name, example }) => [name, example]),
)("the element %s passes every check, on every cell that it takes", async (element, example) => {
  expect(faults(await checkElement({ element, ...example }))).toBe("");
});

const rubber = { type: "mooney-rivlin", C10: 3e5, C01: 2e5, bulk: 5e7 };
const metal = { type: "plastic", E: 210e9, nu: 0.3, yield: 240e6, hardening: 5e9 };

test.each([
  [{ element: "solid", formulation: "incompatible" }, ["hex8"]],
  [{ element: "solid", integration: "reduced" }, ["hex20"]],
  [{ element: "solid", formulation: "mixed", material: rubber }, ["hex8", "hex20", "wedge6"]],
  [{ element: "solid", formulation: "mixed", material: metal }, ["hex8"]],
  [{ element: "plane-stress", formulation: "incompatible", material: metal }, ["quad4"]],
  [{ element: "plane-strain", formulation: "mixed", material: rubber }, ["quad4", "quad9", "tri6"]],
  [{ element: "solid", integration: "reduced" }, ["hex8"]],
  [{ element: "plate", material: undefined, section: { material: "epoxy", thickness: 0.1 } }, ["quad4"]],
])("%j passes every check on %j", async (entry, cells) => {
  expect(faults(await checkElement(entry, { cells }))).toBe("");
});

// Its mesh is unrolled, so rigid motions and uniform strains are linear in the mesh's coordinates only as it flattens.
test("the curved solid passes every check when flat, and those that need no Cartesian axes when curved", async () => {
  const check = (radius) => checkElement({ element: "curved-solid", radius }, { cells: ["hex8"] });
  expect(faults(await check(1e12))).toBe("");
  expect(faults((await check(2)).filter(({ check }) => !/rigid|patch|objectivity/.test(check)))).toBe("");
});
