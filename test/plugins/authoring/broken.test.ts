import { expect, test } from "vitest";
import {
  add,
  checkElement,
  checkMaterial,
  defineLaw,
  displacementField,
  elements,
  frozen,
  gaussRule,
  greenStrain,
  I,
  lawOf,
  materials,
  mul,
  quantity,
  Tensor,
  weakForm,
} from "voigt";

const mu = quantity("", "pressure");
const plugins = (provider) => ({ name: "broken", provides: [provider] });
const faults = (findings) =>
  Object.fromEntries(findings.filter(({ fault }) => fault).map(({ check, fault }) => [check, fault]));
const faultsOf = async (provider) => faults(await checkMaterial({ type: "broken", mu: 3e6 }, plugins(provider)));
const lawFaults = (statement) => faultsOf(defineLaw({ name: "broken", summary: "", parameters: { mu }, ...statement }));
const hooke = (strain, { mu }) => strain.times(2 * mu).plus(I.times(strain.trace().times(mu)));
const delta = (i, j) => Number(i === j);

/** A sound law, with something done to its answer. */
function tampered(type, tamper) {
  const create = ({ mu }, { problem }) => {
    const law = lawOf(
      problem.material({
        type,
        E: `${mu / (problem.scope.baseUnits.length ? problem.scope.baseUnits[1] / problem.scope.baseUnits[0] : 1)}`,
        nu: 0.3,
        ...(type === "plastic" && { yield: 6e3 }),
      }),
      false,
    );
    return { properties: {}, law: () => ({ ...law, evaluate: (at) => tamper(law, at) }) };
  };
  return faultsOf(materials.define({ name: "broken", summary: "", parameters: { mu }, create }));
}

test("a sound law has no fault", async () => {
  expect(await lawFaults({ stress: ({ F, strain }, p) => F.dot(hooke(strain, p)) })).toEqual({});
});

test("a factor of two in a supplied tangent's shear is named", async () => {
  const stress = ({ strain }, p) => ({
    stress: hooke(strain, p),
    tangent: (i, j, k, l) =>
      p.mu * (delta(i, j) * delta(k, l) + (i === j ? 1 : 2) * (delta(i, k) * delta(j, l) + delta(i, l) * delta(j, k))),
  });
  expect(await lawFaults({ smallStrain: true, stress })).toEqual({ tangent: expect.stringMatching(/factor of 2/) });
});

test("a tangent that is right only at rest is caught", async () => {
  const stress = ({ F, strain }, p) => new Tensor(F.entries.map(frozen)).dot(hooke(strain, p));
  expect((await lawFaults({ stress })).tangent).toMatch(/geometric term/);
});

test("an elastic tangent in a plastic law is caught", async () => {
  const found = await tampered("plastic", (law, at) => {
    const H = at.gradient.slice();
    const committed = at.committed.slice();
    [at.gradient, at.committed].forEach((array) => array.fill(0));
    law.evaluate(at);
    const elastic = at.tangent.slice();
    at.gradient.set(H);
    at.committed.set(committed);
    law.evaluate(at);
    at.tangent.set(elastic);
  });
  expect(found).toEqual({ tangent: expect.stringMatching(/history changes/) });
});

test("a second Piola stress returned as the first loses objectivity", async () => {
  expect((await lawFaults({ stress: ({ strain }, p) => hooke(strain, p) })).objectivity).toMatch(/second Piola/);
});

test("F Fᵀ in an anisotropic energy loses objectivity", async () => {
  const energy = ({ F, strain }, { mu }) => add(strain.inner(strain), F.dot(F.T).at(0, 0).minus(1).squared()).times(mu);
  expect((await lawFaults({ energy })).objectivity).toMatch(/F Fᵀ/);
});

test("stress in the undeformed state is caught, in a traced law and in one written by hand", async () => {
  expect((await lawFaults({ energy: ({ C }, { mu }) => C.trace().minus(3).times(mu) })).builds).toMatch(
    /undeformed state/,
  );
  const found = await tampered("isotropic", (law, at) => {
    law.evaluate(at);
    at.stress[0] += 1e3;
  });
  expect(found["no stress at rest"]).toMatch(/undeformed state/);
});

test("a built-in constant with a dimension is caught", async () => {
  const energy = ({ strain }, { mu }) => add(strain.inner(strain).times(mu), strain.trace().squared().times(2e6));
  expect(await lawFaults({ energy })).toEqual({ units: expect.stringMatching(/built-in constant/) });
});

test("a false promise of symmetry is caught", async () => {
  const stress = ({ strain }, p) => hooke(strain, p).plus(I.times(strain.at(0, 0).times(p.mu)));
  expect((await lawFaults({ smallStrain: true, symmetric: true, stress })).tangent).toMatch(
    /says that it is symmetric/,
  );
});

/** A solid on tetrahedra or bricks, with some of its form replaced. */
async function elementFaults(change, cell = "hex8") {
  const bind = (mu) => (context) => {
    const u = displacementField(context.basis());
    const strain = (at) => (context.finite ? greenStrain(at.gradient(u)) : at.gradient(u).sym());
    const energy = (at) => strain(at).inner(strain(at)).times(mu);
    const { wrap = (term) => term, ...form } = change({ u, mu, energy, mesh: context.mesh });
    return wrap(weakForm(context, { fields: [u], patches: context.patches, energy, ...form }));
  };
  const provider = elements.define({
    name: "broken",
    summary: "",
    parameters: { mu },
    create: ({ mu }) => ({ dimensions: [3], bind: bind(mu) }),
  });
  return faults(await checkElement({ element: "broken", mu: 3e6 }, { plugins: plugins(provider), cells: [cell] }));
}

test("a sound element has no fault", async () => {
  expect(await elementFaults(() => ({}))).toEqual({});
});

test("one integration point in a brick leaves spurious modes", async () => {
  expect((await elementFaults(() => ({ rule: () => gaussRule("hex", 1) })))["rigid and spurious modes"]).toMatch(
    /too few integration points/,
  );
});

test("a gradient used without its symmetric part resists rotation", async () => {
  const found = await elementFaults(({ u, mu }) => ({
    energy: (at) => at.gradient(u).inner(at.gradient(u)).times(mu),
  }));
  expect(found["rigid and spurious modes"]).toMatch(/resists rotation/);
});

test("a stiffness that depends on the cell's size fails the patch test", async () => {
  const source = { size: 1, at: (_, out, points, p) => (out[0] = points.weight[p] / points.weight[0]) };
  expect(
    (await elementFaults(({ energy }) => ({ energy: (at) => mul(energy(at), at.read(source)[0]) })))["patch test"],
  ).toMatch(/out of balance/);
});

test("axes taken from a cell's first edge depend on the node numbering", async () => {
  const firstEdge = (mesh) => ({
    size: 1,
    at: (point, out) =>
      (out[0] =
        Math.abs(mesh.position(mesh.nodesOf(point.cell)[1])[0] - mesh.position(mesh.nodesOf(point.cell)[0])[0]) /
        mesh.size),
  });
  const found = await elementFaults(
    ({ energy, mesh }) => ({ energy: (at) => mul(energy(at), at.read(firstEdge(mesh))[0].plus(1)) }),
    "tet4",
  );
  expect(found["node numbering"]).toMatch(/first edge/);
});

test("an element's wrong tangent, and a length built into it, are caught", async () => {
  const wrap = (term) => ({
    ...term,
    evaluate(item, work) {
      term.evaluate(item, work);
      work.matrix[0] *= 1.5;
    },
  });
  expect((await elementFaults(() => ({ wrap }))).tangent).toMatch(/differences of the residual/);
  expect(
    await elementFaults(({ energy }) => ({ energy: (at) => energy(at).times(at.position[0].plus(1)) })),
  ).toHaveProperty("units");
});
