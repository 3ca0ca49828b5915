import { definePlugin } from "voigt/core";
import { buckling } from "./buckling.js";
import { modal } from "./modal.js";
import { heat, statics } from "./static.js";

export default definePlugin({ name: "analyses", provides: [statics, heat, modal, buckling] });
