import { definePlugin } from "voigt/core";
import { damping } from "./damping.js";

export default definePlugin({ name: "dynamics", provides: [damping] });
