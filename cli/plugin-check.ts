import { AnalysisError, checkPlugin, ModelError } from "voigt";
import { print } from "./terminal.js";

export async function checkPluginCommand(path: string, flags: { json?: boolean }): Promise<void> {
  const findings = await checkPlugin(path);
  if (findings.length === 0) throw new ModelError("nothing-to-check", `"${path}" provides no material and no element.`);
  const subjects = [...new Set(findings.map(({ subject }) => subject))];
  const lines = subjects.flatMap((subject) => {
    const own = findings.filter((finding) => finding.subject === subject);
    const failed = own.filter(({ fault }) => fault);
    return failed.length === 0
      ? `ok    ${subject}: ${own.map(({ check }) => check).join(", ")}`
      : failed.map(({ check, fault }) => `FAIL  ${subject}: ${check}\n      ${fault}`);
  });
  print(flags.json ? JSON.stringify({ findings }) : lines.join("\n"));
  const failures = findings.filter(({ fault }) => fault).length;
  if (failures > 0) throw new AnalysisError("plugin-check", `${failures} of ${findings.length} checks failed.`);
}
