import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { packagePath } from "voigt/core";
import type { PageData } from "./data.js";

export const REPORT_FILE = "report.html";

const asText = (text: string): string => text.replace(/[&<>"]/g, (sign) => `&#${sign.charCodeAt(0)};`);
const asset = (name: string): Buffer => readFileSync(packagePath("dist", "report", name));

/** The pieces of a page that holds its data, code and styles, and whose policy lets it load or run nothing else. */
export function pageOf(data: PageData, arrays: Buffer = Buffer.alloc(0)): (string | Buffer)[] {
  const { title, model } = "run" in data ? data.run : data.study;
  const script = asset("main.js");
  const hash = createHash("sha256").update(script).digest("base64");
  return [
    `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'sha256-${hash}'; style-src 'unsafe-inline'; img-src data:">
<link rel="icon" href="data:,">
<title>${asText(title ?? model ?? "Voigt report")}</title>
<style>`,
    asset("main.css"),
    `</style>
</head>
<body>
<noscript>This report needs JavaScript. Its numbers are also in the JSON file beside it.</noscript>
<script type="application/json" id="data">${JSON.stringify(data).replaceAll("<", "\\u003c")}</script>
<script type="application/octet-stream" id="arrays">`,
    arrays.toString("base64"),
    "</script>\n<script>",
    script,
    "</script>\n</body>\n</html>\n",
  ];
}
