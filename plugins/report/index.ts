// One page of results. scene.ts packs the meshes and fields, page.ts embeds them, and browser/ is the code that shows
// them. See docs/report.md.
import { definePlugin, resultWriters } from "voigt/core";

const report = resultWriters.define({
  name: "report",
  summary: "report.html: the answer, the model and its fields and curves, in one file for a browser",
  parameters: {},
  // All the rest loads only once there are results.
  create: () => ({ write: async (run, folder) => (await import("./write.js")).writeReport(run, folder) }),
});

export default definePlugin({ name: "report", provides: [report] });
