import { readdirSync } from "node:fs";
import { packagePath, readText } from "voigt";

const names = readdirSync(packagePath("docs")).filter((name) => name.endsWith(".md"));
export const PAGES = ["README.md", "CONTRIBUTING.md", ...names.map((name) => `docs/${name}`)];

const FENCE = /^```(\w*)\n([^]*?)^```$/gm;

/** A page's blocks of code, in order. One with no language is a formula or a listing. */
export const snippetsOf = (page) =>
  [...readText(packagePath(page)).matchAll(FENCE)]
    .map(([, language, text]) => ({ language, text }))
    .filter(({ language }) => language !== "" && language !== "text");

export const proseOf = (page) => readText(packagePath(page)).replace(FENCE, "");
