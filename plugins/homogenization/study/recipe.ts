import type { Matrix } from "ml-matrix";
import {
  type Entry,
  entry,
  integer,
  materials,
  ModelError,
  Point,
  type Problem,
  quantity,
  suggest,
  z,
} from "voigt/core";
import {
  type Cell,
  type DiscreteCell,
  type Method,
  methods,
  type Microstructure,
  microstructures,
} from "../contracts.js";
import { constantsAt, type Phase, physicsOf, sharedProperties, warnOfThermalSlips } from "../phases.js";
import {
  ALL_PHYSICS,
  type Constants,
  isDefinite,
  isVoid,
  moduliOf,
  phaseLaw,
  type Physics,
  rotatedLaw,
} from "../physics.js";

export const HOMOGENIZED = "homogenized";
const PROPERTIES = ["stiffness", "expansion", "shrinkage", "conductivity", "permittivity", "diffusivity"] as const;

/** What a homogenized material and the analyses of a cell have in common. */
export const recipeKeys = {
  cell: entry("The microstructure: random, array, laminate, image or mesh").optional(),
  method: entry("mesh or fft; by default mesh, unless the cell is an image or there is no Gmsh").optional(),
  properties: z
    .array(z.enum(PROPERTIES))
    .min(1)
    .optional()
    .describe("What to find; by default all that the phases have"),
  samples: integer("Random cells to average over, or with a precision the fewest; 3 by default", {
    min: 1,
    max: 10_000,
  }).optional(),
  precision: quantity(
    "Adds cells until the 95 % confidence interval of each modulus is within this part of it",
    "none",
    { above: 0, below: 1 },
  ).optional(),
  mostSamples: integer("The most cells to spend on the precision; 50 by default", { min: 2, max: 10_000 }).optional(),
  seed: integer("The seed of the random numbers; 1 by default", { min: 0, max: 2 ** 32 }).optional(),
  temperature: quantity(
    "Where to take constants that depend on temperature; by default the matrix's reference",
    "temperature",
  ).optional(),
  solver: entry("The linear solver, for the method mesh").optional(),
};
export type RecipeKeys = z.output<z.ZodObject<typeof recipeKeys>>;

/** For an analysis, which may take its recipe from a material. */
export const recipeOrMaterial = {
  material: z.string().optional().describe("A homogenized material, in place of a cell"),
  ...recipeKeys,
};

/** A phase's constants are the same throughout the cell. */
function uniformConstants({ name, material }: Phase, temperature: number): Constants {
  const [here, there] = [
    [0, 0, 0],
    [1e-4, 2e-4, 3e-4],
  ].map((position) => {
    const point = new Point().moveTo(position);
    point.temperature = temperature;
    return constantsAt(material, point);
  });
  if (JSON.stringify(here) === JSON.stringify(there)) return here;
  throw new ModelError(
    "graded-phase",
    `The phase "${name}" varies with position, which a phase of a cell cannot. An estimate such as mori-tanaka can.`,
  );
}

/** A microstructure, with how to solve it and what for. Making one is cheap: nothing is packed or meshed yet. */
export class Recipe {
  readonly microstructure: Microstructure;
  /** The properties that it gives. */
  readonly properties: readonly string[];
  readonly physics: readonly Physics[];
  /** The name of the method, once the first cell has settled it. */
  methodName = "";
  private method?: Method;
  private known?: Constants[];

  constructor(
    readonly keys: RecipeKeys,
    readonly problem: Problem,
  ) {
    if (keys.cell === undefined)
      throw new ModelError("missing-key", '"cell" is missing. It describes the microstructure.');
    const { phases } = (this.microstructure = problem.create(microstructures, keys.cell, { problem }));
    if (keys.method !== undefined) this.choose(keys.method);
    const shared = sharedProperties(phases);
    const lacking = keys.properties?.find((name) => !shared.includes(name));
    if (lacking) {
      const needed = shared.includes(physicsOf(lacking)!.property) ? lacking : physicsOf(lacking)!.property;
      const { name } = phases.find(({ material }) => !material.properties[needed])!;
      throw new ModelError("missing-property", `The phase "${name}" has no "${needed}".`, ["properties"]);
    }
    if (!keys.properties) warnOfThermalSlips(problem, phases);
    const asked: readonly string[] = keys.properties ?? shared;
    this.physics = ALL_PHYSICS.filter((physics) => asked.some((name) => physicsOf(name) === physics));
    this.properties = shared.filter(
      (name) => asked.includes(name) || !physicsOf(name) || this.physics.some(({ property }) => property === name),
    );
  }

  /** The recipe of an analysis: its own, or that of the material that it names. */
  static of({ material, ...own }: RecipeKeys & { material?: string }, problem: Problem): Recipe {
    if (material === undefined) return new Recipe(own, problem);
    const extra = Object.keys(recipeKeys).find((key) => own[key as keyof RecipeKeys] !== undefined);
    if (extra)
      throw new ModelError("bad-value", `The material "${material}" has the recipe. Give "${extra}" there.`, [extra]);
    return new Recipe(homogenizedKeys(material, problem), problem);
  }

  /** The same for equal recipes, so that a material and an analysis share their work. */
  get signature(): string {
    const keys = Object.keys(recipeKeys).map((key) => this.keys[key as keyof RecipeKeys]);
    return JSON.stringify(["homogenization", keys, this.problem.data.materials]);
  }

  /** Each phase's, with only the properties that are wanted. */
  get constants(): readonly Constants[] {
    const { phases } = this.microstructure;
    const temperature = this.keys.temperature ?? phases[0].material.referenceTemperature ?? 0;
    return (this.known ??= phases.map((phase) =>
      Object.fromEntries(
        Object.entries(uniformConstants(phase, temperature)).filter(([name]) => this.properties.includes(name)),
      ),
    ));
  }

  /** The law of each grain, in the cell's axes. */
  laws({ grains }: Cell, physics: Physics): Matrix[] {
    const own = this.constants.map((constants) => phaseLaw(physics, constants));
    const faulty = own.findIndex((law) => !isVoid(law) && !isDefinite(moduliOf(law)));
    if (faulty >= 0) {
      const { name } = this.microstructure.phases[faulty];
      throw new ModelError(
        "impossible-constants",
        `The ${physics.property} of "${name}" must be positive in every direction, or zero in all.`,
      );
    }
    if (own.every(isVoid)) throw new ModelError("impossible-constants", `No phase has any ${physics.property}.`);
    return grains.map(({ phase, axes }) => rotatedLaw(own[phase], axes));
  }

  /** Cell k of the ensemble. */
  sample(k: number): { cell: Cell; discrete: DiscreteCell } {
    const { environment } = this.problem;
    const cell = environment.timed("Making the cell", () =>
      this.microstructure.realize(Math.imul(this.keys.seed ?? 1, 10_007) + k),
    );
    if (this.method) return { cell, discrete: this.method.discretize(cell) };
    try {
      return { cell, discrete: this.choose(cell.geometry.kind === "image" ? "fft" : "mesh").discretize(cell) };
    } catch (error) {
      if (!(error instanceof ModelError && error.code === "no-gmsh")) throw error;
      environment.log.info("Gmsh was not found, so the cell is solved on voxels.");
      return { cell, discrete: this.choose("fft").discretize(cell) };
    }
  }

  private choose(source: Entry | string): Method {
    const { product, type } = this.problem.build(methods, source, { problem: this.problem, solver: this.keys.solver });
    this.methodName = type;
    return (this.method = product);
  }
}

/** The keys of a homogenized material of the model, the common ones among them. */
export function homogenizedKeys(name: string, problem: Problem): Entry & RecipeKeys {
  const all = problem.data.materials;
  const names = Object.keys(all).filter((other) => (all[other] as Entry).type === HOMOGENIZED);
  if (names.includes(name)) return problem.build(materials, all[name], { problem }).keys;
  throw new ModelError("unknown-material", `There is no homogenized material "${name}". ${suggest(name, names)}`, [
    "material",
  ]);
}
