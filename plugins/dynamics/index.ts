import { definePlugin } from "voigt/core";
import { damping } from "./damping.js";
import { dynamicBuckling } from "./dynamic-buckling.js";
import { transient } from "./transient.js";

export default definePlugin({ name: "dynamics", provides: [damping, transient, dynamicBuckling] });
