import ts from "typescript";
import { expect, test } from "vitest";
import * as library from "voigt";
import * as core from "voigt/core";
import { packagePath, readText } from "voigt";

/** The names that an entry file lists, each type marked as one. Types have no trace at run time, so the source is read. */
function listedIn(file) {
  const source = ts.createSourceFile(file, readText(packagePath(file)), ts.ScriptTarget.Latest);
  return source.statements
    .flatMap((statement) => {
      expect(ts.isExportDeclaration(statement), `${file} holds only lists of exports`).toBe(true);
      const { exportClause, isTypeOnly, moduleSpecifier } = statement;
      if (!exportClause) return `* from ${moduleSpecifier.text}`;
      return exportClause.elements.map((item) => (isTypeOnly || item.isTypeOnly ? "type " : "") + item.name.text);
    })
    .sort();
}

const valuesIn = (names) => names.filter((name) => !name.includes(" "));

test("the public exports are those that have been promised", async () => {
  const [ofCore, ofLibrary] = ["core/index.ts", "index.ts"].map(listedIn);
  expect(Object.keys(core).sort()).toEqual(valuesIn(ofCore));
  expect(Object.keys(library).sort()).toEqual(valuesIn([...ofCore, ...ofLibrary]).sort());
  const text = ["# voigt/core", ...ofCore, "", "# voigt", ...ofLibrary, ""].join("\n");
  await expect(text).toMatchFileSnapshot("exports.txt");
});
