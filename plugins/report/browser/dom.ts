// All text reaches the page through these, as text nodes and never as markup.

export type Child = Node | string | false | undefined | readonly Child[];

const flat = (child: Child): (Node | string)[] =>
  Array.isArray(child) ? child.flatMap(flat) : child === false || child === undefined ? [] : [child as Node | string];

export function fill<E extends Element>(element: E, ...children: Child[]): E {
  element.replaceChildren(...flat(children));
  return element;
}

function withAttributes<E extends Element>(element: E, attributes: Readonly<Record<string, string | number>>): E {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  return element;
}

export const html = <Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Readonly<Record<string, string | number>> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] => fill(withAttributes(document.createElement(tag), attributes), children);

export const svg = (
  tag: string,
  attributes: Readonly<Record<string, string | number>> = {},
  ...children: Child[]
): SVGElement =>
  fill(withAttributes(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes), children);

export const section = (title: string, ...children: Child[]): HTMLElement =>
  html("section", { "aria-label": title }, html("h2", {}, title), children);

export const note = (...children: Child[]): HTMLElement => html("p", { class: "note" }, children);

export const notices = (kind: "warning" | "failure", texts: readonly string[]): Child =>
  texts.map((text) =>
    html("p", { class: `notice ${kind}` }, html("strong", {}, kind === "warning" ? "Warning " : "Failed "), text),
  );

/** A formula that may wrap after the dots of its names. */
export const breakable = (text = ""): Child => text.split(/(?<=\.)(?=[A-Za-z])/).map((piece) => [piece, html("wbr")]);

export const swatch = (colour: string): HTMLElement => html("span", { class: "swatch", style: `background:${colour}` });

/** @param isNumeric Whether a column is set to the right. */
export function table(
  caption: string,
  head: readonly string[],
  rows: readonly (readonly Child[])[],
  isNumeric: (column: number) => boolean = () => false,
): Child {
  const align = (column: number): Record<string, string> => (isNumeric(column) ? { class: "number" } : {});
  const cells = (row: readonly Child[]): Child => row.map((cell, column) => html("td", align(column), cell));
  const titles = head.map((title, column) => html("th", { scope: "col", ...align(column) }, title));
  return (
    rows.length > 0 &&
    html(
      "div",
      { class: "table" },
      html(
        "table",
        {},
        caption !== "" && html("caption", {}, caption),
        head.length > 0 && html("thead", {}, html("tr", {}, titles)),
        html(
          "tbody",
          {},
          rows.map((row) => html("tr", {}, cells(row))),
        ),
      ),
    )
  );
}

export function button(label: string, act: () => void): HTMLButtonElement {
  const element = html("button", { type: "button" }, label);
  element.addEventListener("click", act);
  return element;
}

/** An input with its label. */
export class Control<Input extends HTMLInputElement | HTMLSelectElement> {
  readonly element: HTMLElement;

  constructor(
    label: string,
    readonly input: Input,
    changed: () => void,
    ornament?: Child,
  ) {
    input.setAttribute("aria-label", label);
    input.addEventListener("input", changed);
    const caption = html("span", {}, label);
    this.element = html(
      "label",
      {},
      input.type === "checkbox" ? [input, ornament, caption] : [caption, input, ornament],
    );
  }
}

export class Choice extends Control<HTMLSelectElement> {
  constructor(label: string, options: readonly string[], changed: () => void, index = 0) {
    super(label, html("select"), changed);
    this.offer(options, index);
  }

  /** With nothing to choose between, it is hidden. */
  offer(options: readonly string[], index = 0): void {
    fill(
      this.input,
      options.map((text) => html("option", {}, text)),
    ).selectedIndex = index;
    this.element.hidden = options.length < 2;
  }

  get index(): number {
    return Math.max(0, this.input.selectedIndex);
  }
}

export function toggle(label: string, isOn: boolean, changed: () => void, ornament?: Child): Control<HTMLInputElement> {
  const input = html("input", { type: "checkbox" });
  input.checked = isOn;
  return new Control(label, input, changed, ornament);
}

export const slider = (
  label: string,
  max: number,
  value: number,
  changed: () => void,
  ornament?: Child,
): Control<HTMLInputElement> =>
  new Control(label, html("input", { type: "range", min: 0, max, value }), changed, ornament);

export const controls = (...children: Child[]): HTMLElement => html("div", { class: "controls" }, children);

export function save(name: string, extension: "svg" | "csv", text: string): void {
  // A spreadsheet needs the byte-order mark to read UTF-8.
  const [type, mark] = extension === "svg" ? ["image/svg+xml", ""] : ["text/csv", "\ufeff"];
  const href = URL.createObjectURL(new Blob([mark, text], { type }));
  html("a", { href, download: `${name.replace(/[^\p{L}\d.]+/gu, "-")}.${extension}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
