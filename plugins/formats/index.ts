// Files in and out. msh/ and inp/ read meshes, and gmsh/ runs the mesher. deck/ reads a whole deck as a model, convert/
// writes one, and vtu/ writes fields. See docs/meshes.md and docs/decks.md.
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
