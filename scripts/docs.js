// `npm run docs -- NAME…` fills in the generated part of docs/NAME.md; with no name, of every page. With `--check` it
// writes nothing, and fails if a page is out of date.
import { filled, readPage, writePage } from "./docs/blocks.js";

const PAGES = {
  reference: async () => (await import("./docs/providers.js")).referenceSections(),
  plugins: async () => (await import("./docs/providers.js")).pluginTable(),
  examples: async () => (await import("./docs/examples.js")).exampleTables(),
  verification: async () => (await import("./docs/verification.js")).verificationTables(),
  combinations: async () => (await import("./docs/combinations.js")).combinationTables(),
};

const given = process.argv.slice(2).filter((word) => word !== "--check");
const unknown = given.find((name) => !Object.hasOwn(PAGES, name));
if (unknown) {
  console.error(`There is no generated page "${unknown}". The choices are: ${Object.keys(PAGES).join(", ")}.`);
  process.exit(2);
}

for (const name of given.length > 0 ? given : Object.keys(PAGES)) {
  const [path, paragraphs] = [`docs/${name}.md`, await PAGES[name]()];
  if (filled(path, paragraphs) === readPage(path)) continue;
  if (process.argv.includes("--check")) {
    console.error(`${path} is out of date. Run: npm run docs -- ${name}`);
    process.exitCode = 1;
  } else {
    writePage(path, paragraphs);
    console.log(`Wrote ${path}`);
  }
}
