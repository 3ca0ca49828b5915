import { definePlugin } from "voigt/core";
import { deckReader } from "./deck/reader.js";
import { deckWriter } from "./convert/deck.js";
import { modelFileWriter } from "./convert/model-file.js";
import { meshFile } from "./mesh-file.js";
import { vtuWriter } from "./vtu/writer.js";

export default definePlugin({
  name: "formats",
  provides: [meshFile, deckReader, deckWriter, modelFileWriter, vtuWriter],
});
