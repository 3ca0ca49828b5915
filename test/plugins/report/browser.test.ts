import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, onTestFinished } from "vitest";
import { run } from "voigt";
import { expectClose, scratchFolder, testWith, voigt } from "../../support.js";
import { chromiumPath, launchBrowser, openReport } from "./browser.js";
import dynamics from "./dynamics-plugin.js";
import { bar, DYNAMICS_PLUGIN } from "./models.js";

const test = testWith("Chromium", chromiumPath !== undefined);
let browser;
afterAll(() => browser?.close());

/** Works a page, which must then have had no error and made no request. */
async function visit(folder, work) {
  const { page, faults } = await openReport((browser ??= await launchBrowser()), folder);
  onTestFinished(() => page.close());
  await work(page);
  expect(faults).toEqual([]);
}

async function visitRun(model, work) {
  const out = scratchFolder();
  await run(model, { out, plugins: [dynamics], threads: 1 });
  await visit(out, work);
}

function viewOf(page, name = "The fields") {
  const view = page.getByRole("figure", { name });
  const canvas = view.locator("canvas");
  const control = (label) => view.getByLabel(label, { exact: true });
  return {
    view,
    canvas,
    control,
    choose: (label, option) => control(label).selectOption({ label: option }),
    press: (label) => view.getByRole("button", { name: label }).press("Enter"),
    scale: () => view.locator(".scale text").allTextContents(),
    picture: () =>
      canvas.evaluate((element) => new Promise((done) => requestAnimationFrame(() => done(element.toDataURL())))),
    /** The value at the centre, and then x, y and z, without their units. */
    async reading() {
      await canvas.press("Enter");
      const text = await control("Value under the pointer").textContent();
      return {
        text,
        numbers: text
          .replaceAll("−", "-")
          .match(/-?[\d.]+/g)
          ?.map(Number),
      };
    },
  };
}

async function saved(page, figure, label) {
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    figure.getByRole("button", { name: label }).press("Enter"),
  ]);
  return readFileSync(await download.path(), "utf8");
}

test("a solid: the answer, the value under the pointer and on a cut, the keyboard, and modes", () =>
  visitRun(bar({ analyses: { pull: { type: "static" }, modes: { type: "modal", count: 2 } } }), async (page) => {
    expect(await page.locator("main").innerText()).toMatch(
      /stretch\s+10 µm[^]*✓ within[^]*1\.28 kg[^]*resultant \(8, 0, 0\) kN/,
    );
    const fields = viewOf(page);
    await fields.choose("Field", "pull: displacement");
    await fields.choose("Component", "ux");
    expect((await fields.scale()).slice(0, 2)).toEqual(["µm", "10"]);
    const [u, x, y, z] = (await fields.reading()).numbers;
    expectClose(u, x / 20, 2e-3);
    expect(y === 0 || z === 20).toBe(true);

    await fields.choose("Cut away", "z above");
    const [inside, ...place] = (await fields.reading()).numbers;
    expect(place[2]).toBe(10);
    expectClose(inside, place[0] / 20, 2e-3);
    await fields.canvas.hover({ position: { x: 3, y: 3 } });
    expect(await fields.control("Value under the pointer").textContent()).toBe("");

    const home = await fields.picture();
    for (const key of ["ArrowLeft", "+"]) {
      await fields.canvas.press(key);
      expect(await fields.picture()).not.toBe(home);
      await fields.canvas.press("Home");
    }
    expect(await fields.picture()).toBe(home);

    await fields.choose("Field", "modes: displacement");
    await fields.control("Frame").selectOption({ index: 1 });
    expect(await fields.view.locator("figcaption").textContent()).toMatch(/mode 2: frequency \d/);
    const still = await fields.picture();
    await fields.press("Play");
    await expect.poll(fields.picture, { timeout: 60_000 }).not.toBe(still);
    await fields.press("Pause");

    await page.emulateMedia({ media: "print" });
    expect([await fields.canvas.isVisible(), await fields.control("Field").isVisible()]).toEqual([true, false]);
  }));

test("an impact: steps share one colour scale, and a curve is saved as CSV in SI units", () =>
  visitRun(bar({ analyses: { hit: { type: "pulse", peak: "3 kN" } }, outputs: {} }), async (page) => {
    const fields = viewOf(page);
    const last = await fields.scale();
    await fields.control("Step").fill("5");
    expect(await fields.view.locator("figcaption").textContent()).toContain("step 6: time 100 µs");
    expect(await fields.scale()).toEqual(last);
    await fields.press("True scale");
    expect(await fields.view.innerText()).toMatch(/× 1\s/);
    const [w, x] = (await fields.reading()).numbers;
    expectClose(w, Math.sin(0.2 * Math.PI) * (x / 200) ** 2, 2e-2);

    const force = page.getByRole("figure", { name: "contactForce against time" });
    expect(await force.innerText()).toMatch(/contactForce \(kN\)[^]*time \(µs\)/);
    const rows = (await saved(page, force, "Save CSV")).split("\n");
    expect(rows[0]).toBe("\ufefftime [s],contactForce [N]");
    expectClose(rows[7].split(",").map(Number), [1.2e-4, 3000], 1e-12);
    await page.getByLabel("Horizontal axis of history").selectOption("indentation");
    expect(await page.getByRole("figure", { name: "contactForce against indentation" }).count()).toBe(1);
  }));

const HOSTILE = `</script></title><img src=x onerror=alert(1)><!-- "&amp; $& \u2028`;

test("a resonance: the unstable branch is dashed between two limit points, and names stay text", () =>
  visitRun(
    {
      voigt: 1,
      title: HOSTILE,
      parameters: { unit: "1 m" },
      analyses: { [HOSTILE]: { type: "duffing", force: 0.15 } },
      outputs: { [HOSTILE]: 1 },
    },
    async (page) => {
      expect(await page.locator("h1, .outputs dt").allTextContents()).toEqual([HOSTILE, HOSTILE]);
      expect(await page.locator("img").count()).toBe(0);
      expect(await page.locator("main").innerText()).toMatch(/Warning[^]*harmonics[^]*✗ beyond/);
      const figure = page.getByRole("figure", { name: "amplitude against frequency" });
      await figure.getByLabel("log y").check();
      const picture = await saved(page, figure, "Save SVG");
      const counts = await page.evaluate((text) => {
        const parsed = new DOMParser().parseFromString(text, "image/svg+xml");
        const wanted = ["parsererror", "[aria-label=line]", "[aria-label=line][stroke-dasharray]", "circle"];
        return wanted.map((selector) => parsed.querySelectorAll(selector).length);
      }, picture);
      expect(counts).toEqual([0, 3, 1, 2]);
      expect(picture).toContain("limit point");
    },
  ));

test("a cell: its phases, stiffness, modulus by direction, and place among the bounds", () => {
  const layers = ["soft", "stiff"].map((material) => ({ material, thickness: 1 }));
  const model = {
    voigt: 1,
    materials: { soft: { type: "isotropic", E: "2 GPa", nu: 0 }, stiff: { type: "isotropic", E: "6 GPa", nu: 0 } },
    analyses: { stack: { type: "homogenization", cell: { type: "laminate", layers }, fields: true } },
  };
  // With no Poisson effect, the moduli are the arithmetic mean along the layers and the harmonic mean across them.
  return visitRun(model, async (page) => {
    const stiffness = page.getByRole("table", { name: "stiffness (GPa)", exact: true });
    expect(await stiffness.innerText()).toMatch(/\nxx\t4\.0000\t[^]*\nzz\t0\.0000\t0\.0000\t3\.0000\t/);
    const phases = viewOf(page, "The model");
    const whole = await phases.picture();
    await phases.view.getByRole("checkbox").last().press("Space");
    expect(await phases.picture()).not.toBe(whole);
    expect(await page.getByRole("figure", { name: "youngByDirection (GPa)" }).innerText()).toContain("90°");
    const bounds = page.getByRole("figure", { name: "stiffnessCompared" });
    await bounds.getByLabel("Column").selectOption("Ez");
    expect(await bounds.innerText()).toMatch(/cell[^]*Ez \(GPa\)/);
    // Unit strain along the layers stresses each by its own modulus.
    const fields = viewOf(page);
    await fields.choose("Field", "stack: stress");
    const scale = await fields.scale();
    expect([scale[0], scale[1], scale.at(-1)]).toEqual(["GPa", "6", "2"]);
  });
});

test("a shell: a hoop under pressure widens by p R² / E t", () =>
  visitRun(
    bar({
      mesh: {
        type: "rectangle",
        cell: "tri3",
        size: [0.1, "pi/2"],
        divisions: [2, 24],
        map: ["x", "0.1*sin(y)", "0.1*cos(y)"],
      },
      parts: [{ element: "shell", material: "steel", thickness: "2 mm" }],
      supports: [
        { on: "xmin", fix: ["ux", "ry", "rz"] },
        { on: "xmax", fix: ["ux", "ry", "rz"] },
        { on: "ymin", fix: ["uy", "rx", "rz"] },
        { on: "ymax", fix: ["uz", "rx", "ry"] },
      ],
      loads: [{ type: "pressure", value: "1 MPa" }],
      outputs: {},
    }),
    async (page) => {
      const text = await page.locator("main").innerText();
      expect(text).toMatch(/thickness: 2 mm[^]*0\.251\d* kg[^]*resultant \(0, −?10, −?10\) kN/);
      const fields = viewOf(page);
      await fields.choose("Field", "pull: displacement");
      const { text: reading, numbers } = await fields.reading();
      expect(reading).toContain("µm");
      expectClose(numbers[0], 25, 2e-2);
    },
  ));

test("a sweep: its table, a failed case, the choice of axis, and the curves overlaid", async () => {
  const cwd = scratchFolder();
  const model = {
    voigt: 1,
    plugins: [DYNAMICS_PLUGIN],
    parameters: { force: 1, gain: 1 },
    analyses: { r: { type: "duffing", force: "force" } },
    outputs: { share: "force / gain" },
  };
  writeFileSync(join(cwd, "m.json"), JSON.stringify(model));
  voigt(["sweep", "m.json", "--vary", "force=0.1,0.2", "--vary", "gain=0,1,4", "--threads", "1", "--out", "o"], {
    cwd,
  });
  await visit(join(cwd, "o"), async (page) => {
    expect(await page.locator(".notice.failure").innerText()).toMatch(/force = 0.1, gain = 0; force = 0.2, gain = 0: /);
    expect(await page.locator("tbody tr").last().locator("td").allTextContents()).toEqual(["0.2", "4", "0.05"]);
    await page.getByLabel("Horizontal axis", { exact: true }).selectOption("force");
    const figure = page.getByRole("figure", { name: "share against force" });
    expect(await saved(page, figure, "Save CSV")).toContain("gain = 4,0.1,0.025\ngain = 4,0.2,0.05\n");
    const curves = page.getByRole("figure", { name: "amplitude against frequency" });
    expect(await curves.locator("[aria-label=line][stroke-dasharray]").count()).toBe(6);
  });
});
