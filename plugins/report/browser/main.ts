import type { PageData } from "../data.js";
import { unpack } from "./arrays.js";
import { type Child, html, notices } from "./dom.js";
import { runPage } from "./run-page.js";
import { studyPage } from "./study-page.js";

const embedded = (id: string): string => document.getElementById(id)!.textContent!;

async function contentOf(data: PageData): Promise<Child> {
  if ("study" in data) return studyPage(data.study);
  return runPage(data.run, data.scene, data.scene && (await unpack(data.scene, embedded("arrays"))));
}

const data = JSON.parse(embedded("data")) as PageData;
const { title, model } = "run" in data ? data.run : data.study;
const kind = "run" in data ? "Voigt report" : "Voigt parameter study";
document.body.append(
  html(
    "header",
    {},
    html("p", {}, title && model ? `${kind} · ${model}` : kind),
    html("h1", {}, title ?? model ?? "Results"),
  ),
);
void contentOf(data)
  .catch((error: unknown) => {
    console.error(error);
    return notices("failure", [`This report cannot be shown (${error}). Its numbers are in the JSON file beside it.`]);
  })
  .then((content) => document.body.append(html("main", {}, content)));
