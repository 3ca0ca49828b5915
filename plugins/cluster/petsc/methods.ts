// The options that make each of PETSc's methods. The user's own overrule them.
import type { Options } from "./options.js";

export const prefixed = (prefix: string, options: Options): Options =>
  Object.fromEntries(Object.entries(options).map(([name, value]) => [prefix + name, value]));

export const isFactorization = (preconditioner?: string): boolean =>
  preconditioner === "lu" || preconditioner === "cholesky";

/** Voigt's own tolerance is set for each solve, and a tighter `ksp_rtol` is kept to. */
const ANY = { ksp_rtol: "0.5" };

export const iteration = (symmetric: boolean): Options => ({
  ...ANY,
  ksp_max_it: "500",
  ...(symmetric
    ? { ksp_type: "cg", ksp_norm_type: "unpreconditioned" }
    : { ksp_type: "gmres", ksp_norm_type: "unpreconditioned", ksp_gmres_restart: "60" }),
});

const SMOOTHER: Options = {
  mg_levels_ksp_type: "chebyshev",
  mg_levels_ksp_max_it: "2",
  mg_levels_ksp_chebyshev_esteig: "0,0.08,0,1.1",
  mg_levels_pc_type: "jacobi",
};

/** Smoothed aggregation. */
export const AGGREGATES: Options = { pc_type: "gamg", pc_gamg_coarse_eq_limit: "1000", ...SMOOTHER };

/** From quadratic to linear cells, and one cycle of smoothed aggregation on those. */
export const LINEAR_CELLS: Options = {
  pc_type: "mg",
  pc_mg_levels: "2",
  ...SMOOTHER,
  ...prefixed("mg_coarse_", { ksp_type: "preonly", ...AGGREGATES }),
};

export const factorization = (symmetric: boolean, hasMumps: boolean): Options => ({
  ...ANY,
  ksp_type: "preonly",
  pc_type: symmetric ? "cholesky" : "lu",
  ...(hasMumps
    ? {
        pc_factor_mat_solver_type: "mumps",
        // Count every negative pivot, leave room for delayed ones, and go on past a zero one so that it can be named.
        mat_mumps_icntl_13: "1",
        mat_mumps_icntl_14: "60",
        mat_mumps_icntl_24: "1",
      }
    : { pc_factor_mat_ordering_type: "nd" }),
});
