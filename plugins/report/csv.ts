export type Cell = string | number | undefined;

/** A spreadsheet would run text that starts like a formula, so such text gets the apostrophe that marks it as text. */
function field(cell: Cell): string {
  if (typeof cell !== "string") return cell === undefined ? "" : String(cell);
  const text = /^\s*[=+\-@]|^[\t\r]/.test(cell) ? `'${cell}` : cell;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export const csvOf = (rows: readonly (readonly Cell[])[]): string =>
  rows.map((row) => `${row.map(field).join(",")}\n`).join("");

export const withUnit = ({ name, unit }: { name: string; unit: string }): string => (unit ? `${name} [${unit}]` : name);
