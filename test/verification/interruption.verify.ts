import { existsSync } from "node:fs";
import { expect } from "vitest";
import { ENDLESS_GMSH, expectGone, start, troubled } from "../cli/interruption.js";
import { testWith } from "../support.js";

const test = testWith("A POSIX shell", process.platform !== "win32");
const failure = (status, cause) => ({ status, stderr: expect.stringMatching(cause) });

test("Ctrl-C while the results are written leaves the earlier ones, and nothing else", async () => {
  const writer = 'writeFileSync(folder + "/half", ""); process.kill(process.pid, "SIGINT");';
  expect(await start(troubled({ writer })).ended()).toMatchObject({ signal: "SIGINT" });
});

for (const [signal, toAll] of [
  ["SIGINT", true],
  ["SIGTERM", false],
]) {
  test(`${signal} ends Gmsh too`, async () => {
    const run = start(ENDLESS_GMSH);
    const gmsh = await run.begun();
    process.kill(toAll ? -run.pid : run.pid, signal);
    expect(await run.ended()).toMatchObject({ signal });
    await expectGone(gmsh);
  });
}

test("Gmsh is ended when its time is up, and its own death is reported", async () => {
  const slow = start(ENDLESS_GMSH, { env: { VOIGT_GMSH_SECONDS: "2" } });
  expect(await slow.ended()).toMatchObject(failure(2, /within 2 s.*VOIGT_GMSH_SECONDS/));
  await expectGone(await slow.begun());
  const killed = start(ENDLESS_GMSH);
  process.kill(await killed.begun(), "SIGKILL");
  expect(await killed.ended()).toMatchObject(failure(2, /ended with SIGKILL/));
});

test("a disk too full for Gmsh's files is named", async () => {
  expect(await start(ENDLESS_GMSH, { shell: "ulimit -f 0" }).ended()).toMatchObject(failure(3, /Cannot write Gmsh's/));
});

testWith("/dev/full", existsSync("/dev/full"))("so is one too full for standard output", async () => {
  const run = start({}, { shell: "exec > /dev/full" });
  expect(await run.ended({ keepsEarlier: false })).toMatchObject(failure(3, /standard output/));
});

for (const [cause, worker, env] of [
  ["exits", "process.exit(1);"],
  [
    "runs out of memory",
    "for (const kept = []; ; ) kept.push(new Array(1000).fill(0.5));",
    { NODE_OPTIONS: "--max-old-space-size=150" },
  ],
]) {
  test(`a worker that ${cause} is exit 3`, async () => {
    const run = start(troubled({ analysis: "share(context);", worker }), { env });
    expect(await run.ended()).toMatchObject(failure(3, /worker thread ended/));
  }, 60_000);
}
