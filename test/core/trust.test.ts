import { copyFileSync, mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { open, packagePath } from "voigt";
import { scratchFolder } from "../support.js";

/** A folder `inside` for the model, with a mesh in it and another beside it. */
function folders() {
  const outside = scratchFolder();
  const inside = join(outside, "inside");
  mkdirSync(inside);
  for (const folder of [outside, inside]) copyFileSync(packagePath("meshes", "bracket.msh"), join(folder, "part.msh"));
  const meshOf = async (name, text, safe = true) => {
    writeFileSync(join(inside, name), text);
    return (await open(join(inside, name), { safe })).mesh;
  };
  return { outside, inside, meshOf };
}
const refusal = (pattern) => ({ status: 2, message: expect.stringMatching(pattern) });

test("a safe run reads the model's folder, and nothing beyond it by path, link or include", async () => {
  const { outside, inside, meshOf } = folders();
  expect((await meshOf("m.yaml", "voigt: 1\nmesh: part.msh")).dimension).toBe(3);
  expect((await meshOf("m.yaml", "voigt: 1\nmesh: ../part.msh", false)).dimension).toBe(3);
  symlinkSync(outside, join(inside, "link"), "junction");
  for (const file of ["../part.msh", join(outside, "part.msh"), "link/part.msh"]) {
    await expect(meshOf("m.yaml", `voigt: 1\nmesh: ${file}`)).rejects.toMatchObject(
      refusal(/outside the model's folder/),
    );
  }
  writeFileSync(join(outside, "nodes.inp"), "*NODE\n1, 0, 0, 0\n");
  await expect(meshOf("deck.inp", "*INCLUDE, INPUT=../nodes.inp\n")).rejects.toMatchObject(
    refusal(/deck\.inp:1: .*outside/),
  );
  await expect(meshOf("m.yaml", "voigt: 1\nmesh: deck.inp")).rejects.toMatchObject(refusal(/outside/));
});

test("a safe run refuses a model's plugins and Gmsh scripts before running them", async () => {
  const { inside, meshOf } = folders();
  writeFileSync(join(inside, "plugin.js"), 'throw new Error("it ran");');
  writeFileSync(join(inside, "part.geo"), "Point(1) = {0, 0, 0};");
  await expect(meshOf("m.yaml", "voigt: 1\nplugins: [plugin.js]")).rejects.toMatchObject(
    refusal(/m\.yaml:2: .*can run any command/),
  );
  await expect(meshOf("m.yaml", "voigt: 1\nmesh: part.geo")).rejects.toMatchObject(refusal(/can run any command/));
});
