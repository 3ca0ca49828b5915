import { type FormReader, type Level, type Quantity, readSection, type Recovery, type Section } from "voigt/core";
import { CENTRE, sectionNumbers } from "./facets.js";
import type { Shell } from "./shell.js";
import { FREE, resultants, SECTION_WIDTH } from "./stiffness.js";
import { MEASURES, OUTER, STRAINS } from "./strains.js";

export const IN_PLANE = ["xx", "yy", "xy"];
/** A ply's stiffness and free stress at one height. */
const LEVEL_WIDTH = 12;

export const RESULTANTS: Quantity[] = [
  { name: "membraneForce", dimension: "forcePerLength", components: IN_PLANE },
  { name: "moment", dimension: "force", components: IN_PLANE },
  { name: "transverseShear", dimension: "forcePerLength", components: ["x", "y"] },
];

export const stressAt = (level: string): Quantity => ({
  name: `${level}Stress`,
  dimension: "pressure",
  components: IN_PLANE,
  derived: [
    {
      name: `${level}VonMises`,
      dimension: "pressure",
      compute: ([xx, yy, xy], out) => void (out[0] = Math.sqrt(xx * xx - xx * yy + yy * yy + 3 * xy * xy)),
    },
  ],
});

export type NamedLevel = Level & { readonly name: string };

/** The heights at which stresses are given: both faces of the section, and of each ply if there are several. */
export const levelsOf = ({ plies }: Section): NamedLevel[] => [
  { name: "top", ply: plies.length - 1, z: plies.at(-1)!.top },
  { name: "bottom", ply: 0, z: plies[0].bottom },
  ...(plies.length > 1 ? plies : []).flatMap(({ bottom, top }, ply) => [
    { name: `ply${ply + 1}Bottom`, ply, z: bottom },
    { name: `ply${ply + 1}Top`, ply, z: top },
  ]),
];

/**
 * Resultants and stresses in the section's axes, as the mean of a cell's triangles at their centres.
 * @param first Where the stresses begin: 0 leaves the resultants out.
 */
export function shellRecovery(shell: Shell, levels = levelsOf(shell.setting.section), first = STRAINS): Recovery {
  const { facets, context, setting } = shell;
  const { section } = setting;
  const width = first + 3 * levels.length;
  const [measures, strains, forces] = [MEASURES, STRAINS, STRAINS].map((length) => new Float64Array(length));
  const numbers = new Float64Array(SECTION_WIDTH + LEVEL_WIDTH * levels.length);
  let reader: FormReader | undefined;

  const addTriangle = (share: number, out: Float64Array): void => {
    resultants(numbers, 0, facets.stiffness.strainsOf(measures, strains), 0, 1, forces);
    for (let k = 0; k < first; k++) out[k] += share * (forces[k] - (k < 6 ? numbers[FREE + k] : 0));
    for (let level = 0, at = SECTION_WIDTH; level < levels.length; level++, at += LEVEL_WIDTH) {
      for (let i = 0; i < 3; i++) {
        let stress = -numbers[at + 9 + i];
        for (let j = 0; j < 3; j++) stress += numbers[at + 3 * i + j] * (strains[j] + levels[level].z * strains[3 + j]);
        out[first + 3 * level + i] += share * stress;
      }
    }
  };

  return {
    quantities: [...(first > 0 ? RESULTANTS : []), ...levels.map(({ name }) => stressAt(name))],
    evaluate(item, work, where, out) {
      reader ??= facets.reader((at) => [
        ...sectionNumbers(at, context, setting),
        ...levels.flatMap(({ ply, z }) =>
          (["stiffness", "freeStress"] as const).flatMap((name) =>
            readSection(at, section, section.within(name, ply, z), true),
          ),
        ),
      ]);
      const triangles = shell.cornersOf(item) - 2;
      out.fill(0, 0, width);
      for (let triangle = 0; triangle < triangles; triangle++) {
        shell.moveTo(item, triangle, work);
        facets.integrate(work);
        for (let j = 0; j < OUTER; j++) measures[j] = shell.outputs[j];
        facets.stiffness.findBubble(measures);
        facets.read(reader, CENTRE, work, numbers);
        facets.enter(CENTRE, 0);
        addTriangle(facets.points.share[0] / triangles, out);
      }
      for (let p = 1; p < where.count; p++) out.copyWithin(p * width, 0, width);
    },
  };
}
