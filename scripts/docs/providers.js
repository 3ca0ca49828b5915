// The pages that follow from the standard plugins' own declarations.
import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { packagePath, standardPlugins } from "../../dist/index.js";
import { code, fromRoot, readPage, table } from "./blocks.js";

const offered = ({ provides }) => provides.filter(({ internal }) => !internal);

export const providersOf = (contract) =>
  standardPlugins.flatMap(offered).filter((provider) => provider.contract.name === contract);

/** What `voigt schema --markdown` prints, from its first section on, after a table of contents. */
export function referenceSections() {
  const command = [packagePath("dist", "cli.js"), "schema", "--markdown"];
  const text = execFileSync(process.execPath, command, { encoding: "utf8", maxBuffer: 1e8 });
  const contents = [...text.matchAll(/^## (.*)/gm)].map(([, name]) => `[${name}](#${anchorOf(name)})`);
  return [contents.join(" · "), text.slice(text.indexOf("\n## ")).trim()];
}

const anchorOf = (heading) => heading.toLowerCase().replaceAll(" ", "-");

/** A plugin's pages are those that its index.ts names, or else the one of its own name. */
function pagesOf(name) {
  const named = [...readPage(`plugins/${name}/index.ts`).matchAll(/docs\/([\w-]+\.md)/g)].map(([, page]) => page);
  const pages = named.length > 0 ? [...new Set(named)] : [`${name}.md`];
  return pages.map((page) => {
    // The test of links reports a page that is missing.
    const title = existsSync(fromRoot(`docs/${page}`)) ? /^# (.*)/.exec(readPage(`docs/${page}`))[1] : page;
    return `[${title}](${page})`;
  });
}

export function pluginTable() {
  const rows = standardPlugins
    .toSorted((a, b) => a.name.localeCompare(b.name, "en"))
    .map((plugin) => {
      const contracts = [...new Set(offered(plugin).map(({ contract }) => contract.name))];
      const lists = contracts.map((kind) => {
        const names = offered(plugin).flatMap(({ contract, name }) => (contract.name === kind ? code(name) : []));
        return `**${kind}** ${names.join(", ")}`;
      });
      return [
        `[${plugin.name}](../plugins/${plugin.name}/index.ts)`,
        pagesOf(plugin.name).join("; "),
        lists.join("; "),
      ];
    });
  return [table(["Plugin", "Theory and conventions", "Provides"], rows)];
}
