// Shells and panels on MITC3+ triangles. strains.ts states the element, and kinematics.ts its finite rotations.
// See docs/shells.md.
import { definePlugin } from "voigt/core";
import { directIteration } from "./direct-iteration.js";
import { shell } from "./element.js";
import { panel } from "./panel.js";

export default definePlugin({ name: "shell", provides: [shell, panel, directIteration] });
