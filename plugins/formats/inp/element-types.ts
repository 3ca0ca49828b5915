import { type CellName, type CellType, cellType } from "voigt/core";

/** A type's name gives its shape, whatever its physics or suffix. */
const FAMILIES: readonly [RegExp, Readonly<Record<string, CellName>>][] = [
  [
    /^(?:(?:[ADE]?C|DCC|F|COH)3D|SC|CSS)(\d+)/,
    { 4: "tet4", 5: "pyramid5", 6: "wedge6", 8: "hex8", 10: "tet10", 15: "wedge15", 20: "hex20" },
  ],
  [
    /^(?:CPS|CPEG?|D?CG?AX|[AD]C2D|COH2D|(?:SF)?M3D|R3D|DS|STRI|S)(\d)/,
    { 3: "tri3", 4: "quad4", 6: "tri6", 8: "quad8", 9: "quad9" },
  ],
  [/^(?:T[23]D|R2D|DC1D)(\d)/, { 2: "line2", 3: "line3" }],
  [/^(?:B|PIPE)[23](\d)/, { 1: "line2", 2: "line3", 3: "line2" }],
];

export const isShell = (name: string): boolean => /^S\d/.test(name);

/** The cell of an Abaqus or CalculiX element type; none for springs, masses and the like. */
export function cellOfElement(name: string): CellType | undefined {
  for (const [pattern, cells] of FAMILIES) {
    const cell = cells[pattern.exec(name)?.[1] ?? ""];
    if (cell) return cellType(cell);
  }
  return undefined;
}
