// Compiles the AssemblyScript kernels, when they have changed, into a module that holds their WebAssembly.
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";

const folder = "plugins/solvers/kernels";
const target = `${folder}/binary.generated.ts`;
const sources = readdirSync(folder)
  .filter((name) => name.endsWith(".as.ts"))
  .map((name) => `${folder}/${name}`);
const options =
  "-O3 --runtime stub --noAssert --enable simd,threads --importMemory --sharedMemory --noExportMemory --disableWarning 112 --disableWarning 201";
const entries = sources.filter((source) => !source.endsWith("/common.as.ts"));
const command = [...entries, ...options.split(" "), "--initialMemory", "1", "--maximumMemory", "65536", "-o", "binary"];
const hash = createHash("sha256").update(command.join(" "));
for (const source of sources) hash.update(readFileSync(source));
const stamp = `// Built from sources with the hash ${hash.digest("hex")}\n`;

if (!existsSync(target) || !readFileSync(target, "utf8").startsWith(stamp)) {
  const { main } = await import("assemblyscript/asc");
  const writeFile = (_, bytes) =>
    writeFileSync(target, `${stamp}export const BINARY: string = "${Buffer.from(bytes).toString("base64")}";\n`);
  const { error } = await main(command, { stderr: process.stderr, writeFile });
  if (error) throw error;
}
