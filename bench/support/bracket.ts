// The bracket of meshes/bracket.geo: steel, held at the bolts, and pulled at the lug.
import { existsSync, renameSync, writeFileSync } from "node:fs";
import { packagePath } from "voigt/core";
import { benchPath, measure, voigtCommand } from "./processes.js";

/** Cell sizes in mm, by the number of unknowns that they give with Gmsh 4.8. */
export const CELL_SIZE = { 97_164: 3.5, 332_895: 2.2, million: 1.47 };

/** The file of a mesh of ten-node tetrahedra, which is made once. */
export async function bracketMesh(size: number): Promise<string> {
  const file = benchPath(`bracket-${size}.msh`);
  if (existsSync(file)) return file;
  const aside = benchPath("unfinished.msh");
  await measure(process.env.VOIGT_GMSH ?? "gmsh", [
    "-3",
    "-setnumber",
    "h",
    `${size}`,
    packagePath("meshes", "bracket.geo"),
    "-o",
    aside,
  ]);
  renameSync(aside, file);
  return file;
}

export async function bracketModel(size: number, analysis: object, nu = 0.3): Promise<object> {
  return {
    voigt: 1,
    mesh: { file: await bracketMesh(size), unit: "mm" },
    materials: { steel: { type: "isotropic", E: "210 GPa", nu, density: "7850 kg/m^3" } },
    parts: [{ on: "body", element: "solid", material: "steel" }],
    supports: [{ on: "bolts", fix: "all" }],
    loads: [{ on: "lug", type: "force", value: ["-2 kN", 0, 0], spread: "nodes" }],
    analyses: { main: analysis },
  };
}

/** Writes a linear model as the deck NAME.inp, which both Voigt and CalculiX run, and returns its path. */
export async function writeDeck(name: string, model: object): Promise<string> {
  const [source, deck] = [".json", ".inp"].map((extension) => benchPath(name + extension));
  writeFileSync(source, JSON.stringify(model));
  await voigtCommand(["convert", source, deck]);
  return deck;
}
