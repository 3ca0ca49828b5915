// Meshfree bases. The mesh gives the particles, the regions and the cells to integrate over.
import { definePlugin } from "voigt/core";
import { kpRitz } from "./kp-ritz.js";
import { naturalElements } from "./nem.js";

export default definePlugin({ name: "meshfree", provides: [kpRitz, naturalElements] });
