import { definePlugin } from "voigt/core";
import { meshFile } from "./mesh-file.js";
import { vtuWriter } from "./vtu/writer.js";

export default definePlugin({ name: "formats", provides: [meshFile, vtuWriter] });
