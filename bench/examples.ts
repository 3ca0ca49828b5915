// Each beam and plate example as it is given, beside the command's own start-up.
import { packagePath } from "voigt/core";
import { medianOf, runVoigt, voigtCommand } from "./support/processes.js";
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
show("voigt --version", startUp);
for (const name of EXAMPLES) {
  const { seconds } = await medianOf(() => runVoigt(packagePath("examples", `${name}.yaml`)));
  target(`${name}, seconds`, seconds, "at most", 3 * startUp.seconds + 1);
}
