import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, onTestFinished } from "vitest";
import { run } from "voigt";
import { expectClose, scratchFolder, testWith, voigt } from "../../support.js";
import { chromiumPath, launchBrowser, openReport } from "./browser.js";
import stranger from "./stranger-plugin.js";
import { bar } from "./models.js";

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
  await run(model, { out, plugins: [stranger], threads: 1 });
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

const HOSTILE = `</script></title><img src=x onerror=alert(1)><!-- "&amp; $& \u2028`;

test("a stranger's analysis: every kind of result shows, steps share one colour scale, and names stay text", () =>
  visitRun(
    bar({ title: HOSTILE, analyses: { [HOSTILE]: { type: "pulse", peak: "1 mm" } }, outputs: { [HOSTILE]: 1 } }),
    async (page) => {
      expect(await page.locator("h1, .outputs dt").allTextContents()).toEqual([HOSTILE, HOSTILE]);
      expect(await page.locator("img").count()).toBe(0);
      expect(await page.locator("main").innerText()).toMatch(
        /Warning[^]*patience[^]*✗ beyond[^]*largest swing\s+1 mm[^]*tip swing \(mm\)[^]*last\s+0\.5\b/,
      );
      const fields = viewOf(page);
      expect(await fields.view.locator("figcaption").textContent()).toContain("step 13: time 240 µs");
      const atPeak = await fields.scale();
      await fields.control("Step").fill("4");
      expect(await fields.scale()).toEqual(atPeak);
      await fields.press("True scale");
      expect(await fields.view.innerText()).toMatch(/× 1\s/);
      const [w, x] = (await fields.reading()).numbers;
      expectClose(w, 0.5 * (x / 200) ** 2, 2e-2);
    },
  ));

test("an impact: Hertz's law is in the curve that is saved as CSV, in SI units", () => {
  const ball = { type: "impactor", on: { at: ["100 mm", "20 mm", "20 mm"] }, radius: "5 mm", mass: "10 g" };
  const model = bar({
    mesh: { ...bar().mesh, cell: "hex8", divisions: [2, 1, 1] },
    loads: [{ ...ball, velocity: [0, 0, "-1 m/s"], stiffness: 1e9 }],
    analyses: { hit: { type: "transient", duration: "0.15 ms", steps: 50, frames: 5 } },
    outputs: {},
  });
  return visitRun(model, async (page) => {
    expect(await page.locator("main").innerText()).toMatch(/energy balance[^]*✓ within[^]*impactor on[^]*peak force/);
    expect(await page.getByRole("figure", { name: "Force against time" }).innerText()).toMatch(
      /force \(N\)[^]*time \(µs\)/,
    );
    await page.getByLabel("Against, in history").selectOption("indentation");
    const law = page.getByRole("figure", { name: "Force against indentation" });
    const [head, ...rows] = (await saved(page, law, "Save CSV")).trimEnd().split("\n");
    expect([head, rows.length]).toEqual(["\ufeffindentation [m],force [N]", 51]);
    const [indentation, force] = rows[10].split(",").map(Number);
    expectClose(force, 1e9 * indentation ** 1.5, 1e-9);
  });
});

/** Duffing's oscillator, which at this force has two limit points. */
const duffing = (more = {}) => ({
  voigt: 1,
  parameters: { force: 0.2, gain: 1 },
  mesh: { type: "point" },
  parts: [{ element: "equations", equations: { q: "q_tt + 0.1 * q_t + q + q^3" } }],
  loads: [{ type: "generalized-force", values: { q: "force" } }],
  analyses: { r: { type: "frequency-response", angularFrequency: [0.8, 2], probe: "q", harmonics: 3, step: 0.3 } },
  ...more,
});

test("a resonance: the unstable branch is dashed between two limit points", () =>
  visitRun(duffing(), async (page) => {
    const figure = page.getByRole("figure", { name: "Amplitude against angular frequency" });
    await figure.getByLabel("log y").check();
    const picture = await saved(page, figure, "Save SVG");
    const counts = await page.evaluate((text) => {
      const parsed = new DOMParser().parseFromString(text, "image/svg+xml");
      const wanted = ["parsererror", "[aria-label=line]", "[aria-label=line][stroke-dasharray]", "circle:has(title)"];
      return wanted.map((selector) => parsed.querySelectorAll(selector).length);
    }, picture);
    expect(counts).toEqual([0, 3, 1, 2]);
    expect(picture).toContain("limit point");
  }));

test("a cell: its phases, stiffness, modulus by direction, and place among the bounds", () => {
  const layers = ["soft", "stiff"].map((material) => ({ material, thickness: 1 }));
  const model = {
    voigt: 1,
    materials: { soft: { type: "isotropic", E: "2 GPa", nu: 0 }, stiff: { type: "isotropic", E: "6 GPa", nu: 0 } },
    analyses: { stack: { type: "homogenization", cell: { type: "laminate", layers }, fields: true } },
  };
  // With no Poisson effect, the moduli are the arithmetic mean along the layers and the harmonic mean across them.
  return visitRun(model, async (page) => {
    const stiffness = page.getByRole("table", { name: "Stiffness (GPa)", exact: true });
    expect(await stiffness.innerText()).toMatch(/\nxx\t4\.0000\t[^]*\nzz\t0\.0000\t0\.0000\t3\.0000\t/);
    const phases = viewOf(page, "The model");
    const whole = await phases.picture();
    await phases.view.getByRole("checkbox").last().press("Space");
    expect(await phases.picture()).not.toBe(whole);
    expect(await page.getByRole("figure", { name: "Young's modulus by direction (GPa)" }).innerText()).toContain("90°");
    const bounds = page.getByRole("figure", { name: "Stiffness compared" });
    await bounds.getByLabel("Column").selectOption("Ez");
    expect(await bounds.innerText()).toMatch(/cell[^]*Ez \(GPa\)/);
    // Unit strain along the layers stresses each by its own modulus.
    const fields = viewOf(page);
    await fields.choose("Field", "stack: stress");
    const scale = await fields.scale();
    expect([scale[0], scale[1], scale.at(-1)]).toEqual(["GPa", "6", "2"]);
  });
});

test("a shell: a hoop under pressure widens by p R² / E t, under a stress of p R / t", () =>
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
      analyses: {
        pull: "static",
        wall: { type: "through-thickness", from: "pull", at: [0.05, "0.1 * sqrt(0.5)", "0.1 * sqrt(0.5)"] },
      },
      outputs: {},
    }),
    async (page) => {
      const profile = await saved(page, page.getByRole("figure", { name: "Stress against height" }), "Save CSV");
      expect(profile).toContain("line,stress [Pa],height [m]");
      expectClose(Math.abs(Number(/^yy,(.*),0$/m.exec(profile)[1])), 50e6, 2e-2);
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
  const model = duffing({ outputs: { share: "force / gain" } });
  writeFileSync(join(cwd, "m.json"), JSON.stringify(model));
  voigt(["sweep", "m.json", "--vary", "force=0.15,0.2", "--vary", "gain=0,1,4", "--threads", "1", "--out", "o"], {
    cwd,
  });
  await visit(join(cwd, "o"), async (page) => {
    expect(await page.locator(".notice.failure").innerText()).toMatch(
      /force = 0.15, gain = 0; force = 0.2, gain = 0: /,
    );
    expect(await page.locator("tbody tr").last().locator("td").allTextContents()).toEqual(["0.2", "4", "0.05"]);
    await page.getByLabel("Horizontal axis", { exact: true }).selectOption("force");
    const figure = page.getByRole("figure", { name: "share against force" });
    expect(await saved(page, figure, "Save CSV")).toContain("gain = 4,0.15,0.0375\ngain = 4,0.2,0.05\n");
    const curves = page.getByRole("figure", { name: "amplitude against angular frequency" });
    expect(await curves.locator("[aria-label=line][stroke-dasharray]").count()).toBe(6);
  });
});
