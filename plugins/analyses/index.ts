import { definePlugin } from "voigt/core";
import { arcLength } from "./arc-length.js";
import { buckling } from "./buckling.js";
import { materialPoint } from "./material-point.js";
import { modal } from "./modal.js";
import { heat, statics } from "./static.js";

export default definePlugin({ name: "analyses", provides: [statics, heat, modal, buckling, arcLength, materialPoint] });
