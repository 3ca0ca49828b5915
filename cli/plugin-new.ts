import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { ModelError, packagePath } from "voigt/core";
import manifest from "../package.json" with { type: "json" };
import { print } from "./terminal.js";

/** The name that each template gives its provider. */
const TEMPLATE_NAMES = { material: "fung", element: "bar" };

export function newPluginCommand(kind: keyof typeof TEMPLATE_NAMES, folder: string): void {
  if (existsSync(folder) && (!statSync(folder).isDirectory() || readdirSync(folder).length > 0)) {
    throw new ModelError("folder-in-use", `"${folder}" already has something in it. Name a new or empty folder.`);
  }
  const slug = basename(resolve(folder))
    .normalize("NFKD")
    .toLowerCase()
    .replace(/[^a-z0-9 _-]/g, "")
    .replace(/[ _]+/g, "-")
    .replace(/^[^a-z]+/, "");
  const name = slug.startsWith("my-") ? slug : `my-${slug || kind}`;
  const template = packagePath("examples", "plugins", kind);
  mkdirSync(folder, { recursive: true });
  for (const file of readdirSync(template)) {
    const text = readFileSync(join(template, file), "utf8");
    writeFileSync(
      join(folder, file),
      text.replace(new RegExp(`(?<=name: "|type: |element: )${TEMPLATE_NAMES[kind]}\\b`, "g"), name),
    );
  }
  const own = {
    name: `voigt-${name}`,
    version: "0.1.0",
    type: "module",
    main: "index.ts",
    scripts: { test: "vitest run" },
    devDependencies: { vitest: manifest.devDependencies.vitest, voigt: `file:${packagePath()}` },
  };
  writeFileSync(join(folder, "package.json"), `${JSON.stringify(own, null, 2)}\n`);
  const lines = [
    `voigt run ${join(folder, "example.yaml")}`,
    `voigt plugin check ${folder}`,
    "npm install && npm test     (in that folder)",
  ];
  print([`Wrote the ${kind} "${name}" to ${join(folder, "index.ts")}. Try:`, ...lines].join("\n  "));
}
