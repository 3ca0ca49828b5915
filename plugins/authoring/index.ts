// Checks for the authors of materials and elements. They provide nothing to a run, so they are not in the standard list.
// See docs/new-material.md and docs/new-element.md.
import { elements, type Entry, materials, type Plugin, type Problem } from "voigt/core";
import { checkElement } from "./element-checks.js";
import type { Finding } from "./finding.js";
import { checkMaterial } from "./law-checks.js";

export { checkElement, checkMaterial, type Finding };

/** Checks every material and element of some plugins, each with its `example` parameters. */
export function checkProviders(problem: Problem, plugins: readonly Plugin[]): Finding[] {
  return plugins
    .flatMap(({ provides }) => provides)
    .filter(({ internal }) => !internal)
    .flatMap(({ contract, name, example, parameters }) => {
      const check =
        contract.token === materials.token
          ? checkMaterial
          : contract.token === elements.token
            ? checkElement
            : undefined;
      if (!check) return [];
      const entry: Entry = { [contract.key]: name, ...example };
      const findings = check(problem, entry);
      const needsExample = !example && Object.keys(parameters).length > 0;
      return findings.map((finding) =>
        finding.fault && needsExample
          ? { ...finding, fault: `${finding.fault} Give the provider an "example" with its parameters.` }
          : finding,
      );
    });
}
