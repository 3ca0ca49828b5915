import js from "@eslint/js";
import { readdirSync } from "node:fs";
import ts from "typescript-eslint";

const forbid = (...patterns) => ({ "no-restricted-imports": ["error", { patterns }] });
const pluginFolders = readdirSync(new URL("plugins", import.meta.url), { withFileTypes: true })
  .filter((entry) => entry.isDirectory())
  .map((entry) => entry.name);

/** A file `depth` folders below its plugin's own may climb that far and no further. */
const pluginRules = [0, 1, 2].map((depth) => ({
  files: pluginFolders.map((folder) => `plugins/${folder}/${"*/".repeat(depth)}*.ts`),
  rules: forbid({
    regex: `^(${"\\.\\./".repeat(depth + 1)}|voigt$|voigt/(?!core$))`,
    message: 'A plugin imports only "voigt/core" and its own files; it reaches another plugin through a contract.',
  }),
}));

export default ts.config(
  { ignores: ["dist", "out", "**/*.generated.*"] },
  js.configs.recommended,
  ts.configs.recommended,
  { files: ["**/*.js"], rules: { "no-undef": "off" } },
  {
    files: ["index.ts", "{api,core,plugins,cli,studies,bench}/**/*.ts"],
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_", ignoreRestSiblings: true }],
    },
  },
  {
    files: ["core/**/*.ts"],
    rules: forbid({
      regex: "(^voigt|/(plugins|cli|studies)/)",
      message: "The core imports no plugin and not the command.",
    }),
  },
  pluginRules.filter((rule) => rule.files.length > 0),
);
