// Compiles the voxel solver's AssemblyScript, when it has changed, into a module that holds its WebAssembly.
import { existsSync, statSync, writeFileSync } from "node:fs";

const folder = "plugins/homogenization/fft";
const [entry, target] = [`${folder}/iteration.as.ts`, `${folder}/binary.generated.ts`];
const sources = [entry, `${folder}/transform.as.ts`];

if (!existsSync(target) || sources.some((source) => statSync(source).mtimeMs >= statSync(target).mtimeMs)) {
  const { main } = await import("assemblyscript/asc");
  const { error } = await main(
    [entry, ..."-O3 --runtime stub --noAssert --enable simd --importMemory -o out".split(" ")],
    {
      stderr: process.stderr,
      writeFile: (_, bytes) =>
        writeFileSync(target, `export const BINARY: string = "${Buffer.from(bytes).toString("base64")}";\n`),
    },
  );
  if (error) throw error;
}
