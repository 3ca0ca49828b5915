// The public entry of the core. Built-in plugins use only this, exactly as any other plugin does.
export { z } from "zod";

// Plugins and their contracts
export {
  type Contract,
  defineContract,
  type Definition,
  definePlugin,
  type Plugin,
  type Plugins,
  type Provider,
  schemaOf,
} from "./container/plugin.js";
export { loadPlugin, type PluginModule } from "./container/load.js";
export {
  type Action,
  type ActionContext,
  type Addend,
  type Ambient,
  type Constraints,
  loads,
  type Part,
  supports,
} from "./contracts/action.js";
export { analyses, type Analysis, type AnalysisContext } from "./contracts/analysis.js";
export {
  type Affine,
  bases,
  type Basis,
  type BasisContext,
  type Derivative,
  DERIVATIVES,
  type Functional,
  type Harmonics,
  Shapes,
} from "./contracts/basis.js";
export { type Element, type ElementContext, elements } from "./contracts/element.js";
export {
  meshSources,
  type ModelReader,
  modelReaders,
  type ModelWriter,
  modelWriters,
  type ResultWriter,
  resultWriters,
} from "./contracts/files.js";
export {
  type ConstitutiveLaw,
  LawPoint,
  type Material,
  materials,
  type Properties,
  type Property,
} from "./contracts/material.js";
export {
  type Level,
  type Ply,
  type Section,
  SECTION_SIZES,
  sectionKeys,
  sectionOf,
  SectionPoint,
  type SectionProperty,
  type SectionQuantity,
  sections,
  type StressState,
} from "./contracts/section.js";
export {
  type EigenPairs,
  type EigenProblem,
  type EigenSolver,
  eigenSolvers,
  type Geometry,
  type LinearSolver,
  linearSolvers,
  type PreparedMatrix,
  type SolveOptions,
  type SolverContext,
  type SolveReport,
} from "./contracts/solver.js";
export {
  type AmbientField,
  type Field,
  type LocalMotion,
  type Quantity,
  type Recovery,
  type Term,
  type TermContext,
  type Tracker,
  Work,
} from "./contracts/term.js";

// Errors and files
export { AnalysisError, brief, ModelError, type Path, SingularMatrixError, suggest, VoigtError } from "./errors.js";
export { decodeText, packagePath, readBytes, readText } from "./files.js";

// Models and their schemas
export { type Dimension, exponentsOf, unitOf } from "./formula/dimension.js";
export { Formula, Point } from "./formula/formula.js";
export { lineKey, type Model, modelSchema, readModel } from "./model/model.js";
export { region, type RegionSpec } from "./model/regions.js";
export { type Entry, entry, formula, integer, type Numeric, oneOrMore, quantity, vector } from "./model/schema.js";

// Meshes and bases
export { CellPoints } from "./mesh/cell-points.js";
export {
  CELL_TYPES,
  type CellName,
  type CellType,
  cellType,
  linearType,
  type Shape,
  type Side,
} from "./mesh/cell-types.js";
export { byLabel, type Lists, transposed } from "./mesh/incidence.js";
export { locate, type Location } from "./mesh/locate.js";
export { type Group, indicesWhere, Mesh, MeshBuilder } from "./mesh/mesh.js";
export { gaussLegendre, gaussRule, Rule, sideRule, stiffnessRule } from "./mesh/quadrature.js";
export { inSpatialOrder } from "./mesh/spatial-order.js";
export { isFlat, measure, orientCells } from "./mesh/quality.js";
export { type Patches, Region } from "./mesh/region.js";
export { displacementField, potentialField } from "./basis/fields.js";
export { affineAt, functionalAt } from "./basis/functional.js";
export { LagrangeBasis } from "./basis/lagrange.js";

// Tracing and differentiation
export { compile, type Kernel } from "./symbolic/compile.js";
export { derivative, gradient, jacobian } from "./symbolic/differentiate.js";
export { dependsOn, inOrder, substitute } from "./symbolic/graph.js";
export {
  abs,
  add,
  cos,
  div,
  dot,
  exp,
  frozen,
  ifPositive,
  interpolate,
  log,
  max,
  min,
  mul,
  neg,
  pow,
  type Real,
  Scalar,
  scalar,
  sin,
  sqrt,
  sub,
  tanh,
  variable,
  variables,
} from "./symbolic/scalar.js";
export { I, Tensor, VOIGT_PAIRS } from "./symbolic/tensor.js";

// Materials
export { defineLaw, materialOfLaw, stiffnessAtRest, varies } from "./material/define-law.js";
export { type Deformation, type LawStatement, type Traced, tracedLaw } from "./material/traced-law.js";
export { greenStrain, lawOf } from "./material/hooke.js";
export { axesOf, bondMatrix, oriented } from "./material/orientation.js";
export {
  derivedProperty,
  propertyOf,
  requireProperty,
  scalarProperty,
  uniformProperty,
  valueOf,
  variablesOf,
} from "./material/properties.js";
export { readSection } from "./material/read-section.js";
export { invertSix, isotropicStiffness, orthotropicStiffness } from "./material/stiffness.js";
export { Relaxer } from "./material/relax.js";
export { thermalStrain } from "./material/thermal.js";

// Terms
export { condensed } from "./forms/condensed.js";
export { pointTerm } from "./forms/point-term.js";
export { Extrapolator } from "./forms/extrapolate.js";
export { FormReader } from "./forms/form-kernel.js";
export type { FormPoint, Source } from "./forms/form-point.js";
export { gradientSlots, Integrator, type Slot } from "./forms/integrator.js";
export { type WeakForm, weakForm } from "./forms/weak-form.js";

// Linear algebra and threads
export {
  BlockMatrix,
  findBlock,
  type MatrixData,
  multiplyBlock,
  type Pattern,
  rowShare,
} from "./algebra/block-matrix.js";
export { addScaled, inner, largestMagnitude, norm, seededRandom } from "./algebra/vectors.js";
export { isShared, shared, sharedCopy } from "./threads/shared.js";
export { defineTask, type Member, shareOf, type Task, type Team } from "./threads/task.js";
export type { Threads } from "./threads/threads.js";

// Runs and results
export type { Ranks } from "./contracts/ranks.js";
export { Environment, type Log } from "./run/environment.js";
export { type OpenOptions, openProblem } from "./run/open.js";
export { Problem } from "./run/problem.js";
export { checkProblem, eachSystem, runProblem } from "./run/run.js";
export { type Forces, FULL_LOAD, type Instant, type State } from "./contracts/state.js";
export { System, systemOf } from "./run/system.js";
export { together } from "./run/together.js";
export { FieldSampler } from "./results/fields.js";
export {
  type AnalysisRecord,
  type CurveResult,
  type FieldResult,
  type Result,
  type RunRecord,
  type ScalarResult,
  scalarResult,
  type Series,
  tableResult,
  type TableResult,
} from "./results/kinds.js";
export { rangesOf } from "./results/ranges.js";
export { type ActionSetup, type PartSetup, type Setup, setupOf } from "./results/setup.js";
export { prepareFolder, RESULTS_FILE, RESULTS_VERSION, summaryOf, writeResults } from "./results/store.js";
export type { RunSummary, Stored, StoredAnalysis, StoredResult } from "./results/summary.js";
export { evaluateNumber } from "./results/outputs.js";
export { STRAIN, STRESS, TENSOR_COMPONENTS } from "./results/tensors.js";
export { View } from "./results/view.js";
export { recorded, Recorder } from "./results/recorder.js";

// Nonlinear solution
export { Equilibrium } from "./solve/equilibrium.js";
export { increments } from "./solve/increments.js";
export { type Equations, newton, type NewtonOutcome } from "./solve/newton.js";
export {
  continuation,
  type Extended,
  extended,
  LIMIT_POINT,
  parameterOf,
  type SolutionPath,
  type Station,
  stationOn,
  unknownsOf,
  type Watch,
} from "./solve/continuation.js";
