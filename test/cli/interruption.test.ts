import { expect } from "vitest";
import { testWith } from "../support.js";
import { ENDLESS_GMSH, expectGone, start, troubled } from "./interruption.js";

const test = testWith("A POSIX shell", process.platform !== "win32");

test("Ctrl-C ends a run whose threads compute without a pause", async () => {
  const run = start(troubled({ analysis: "share(context);", worker: "tell(); for (;;);" }));
  await run.begun();
  process.kill(-run.pid, "SIGINT");
  expect(await run.ended()).toMatchObject({ signal: "SIGINT" });
});

test("Gmsh does not outlive a run that is killed", async () => {
  const run = start(ENDLESS_GMSH);
  const gmsh = await run.begun();
  process.kill(run.pid, "SIGKILL");
  await run.ended();
  await expectGone(gmsh);
});

test("a disk that fills is exit 3", async () => {
  expect(await start({}, { shell: "ulimit -f 8" }).ended()).toMatchObject({
    status: 3,
    stderr: expect.stringMatching(/Cannot write results.*Earlier results there are untouched/),
  });
});
