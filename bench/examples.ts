// Each beam and plate example as it is given, beside the command's own start-up.
import { packagePath } from "voigt/core";
import { measure, medianOf, runVoigt, voigtCommand } from "./support/processes.js";
import { show, target } from "./support/report.js";

const EXAMPLES = [
  "cnt-beam-vibration",
  "beam-elastic-supports",
  "nonlocal-beam",
  "graphene-sheet",
  "nonlocal-laminate",
  "fgm-nanoplate",
  "thick-panel-3d",
];

const startUp = await medianOf(() => voigtCommand(["--version"]));
const empty = await medianOf(() => measure(process.execPath, ["--eval", ""]));
show("voigt --version", startUp);
target("Times an empty Node process", startUp.seconds / empty.seconds, "at most", 3);
for (const name of EXAMPLES) {
  const { seconds } = await medianOf(() => runVoigt(packagePath("examples", `${name}.yaml`)));
  target(`${name}, seconds`, seconds, "at most", 3 * startUp.seconds + 1);
}
