/**
 * The parameters of the PETSc functions that are called, each of which returns an error code. `Int` is a PetscInt and
 * `handle` an MPI_Comm, whose sizes depend on the build; `ptr` is an object, an array or a place for a result.
 */
export const SIGNATURES = {
  PetscInitialize: "ptr ptr ptr ptr",
  PetscFinalize: "",
  PetscGetVersionNumber: "ptr ptr ptr ptr",
  PetscDataTypeFromString: "str ptr ptr",
  PetscDataTypeGetSize: "int ptr",
  PetscHasExternalPackage: "str ptr",
  PetscPushErrorHandler: "ptr ptr",
  PetscErrorMessage: "int ptr ptr",
  PetscOptionsSetValue: "ptr str str",
  PetscOptionsClearValue: "ptr str",
  PetscOptionsGetString: "ptr str str ptr size_t ptr",
  PetscOptionsLeftGet: "ptr ptr ptr ptr",
  PetscOptionsLeftRestore: "ptr ptr ptr ptr",
  VecCreateMPIWithArray: "handle Int Int Int ptr ptr",
  VecGetArray: "ptr ptr",
  VecRestoreArray: "ptr ptr",
  VecDestroy: "ptr",
  MatCreate: "handle ptr",
  MatSetSizes: "ptr Int Int Int Int",
  MatSetBlockSize: "ptr Int",
  MatSetType: "ptr str",
  MatSetOption: "ptr int int",
  MatXAIJSetPreallocation: "ptr Int ptr ptr ptr ptr",
  MatSetValuesBlocked: "ptr Int ptr Int ptr ptr int",
  MatAssemblyBegin: "ptr int",
  MatAssemblyEnd: "ptr int",
  MatCreateMPIAIJWithArrays: "handle Int Int Int Int ptr ptr ptr ptr",
  MatNullSpaceCreate: "handle int Int ptr ptr",
  MatSetNearNullSpace: "ptr ptr",
  MatNullSpaceDestroy: "ptr",
  MatGetInertia: "ptr ptr ptr ptr",
  MatProductClear: "ptr",
  MatDestroy: "ptr",
  KSPCreate: "handle ptr",
  KSPSetOptionsPrefix: "ptr str",
  KSPSetOperators: "ptr ptr ptr",
  KSPGetOperators: "ptr ptr ptr",
  KSPSetFromOptions: "ptr",
  KSPSetUp: "ptr",
  KSPGetPC: "ptr ptr",
  KSPGetTolerances: "ptr ptr ptr ptr ptr",
  KSPSetTolerances: "ptr double double double Int",
  KSPSolve: "ptr ptr ptr",
  KSPGetIterationNumber: "ptr ptr",
  KSPGetConvergedReason: "ptr ptr",
  KSPGetConvergedReasonString: "ptr ptr",
  KSPDestroy: "ptr",
  PCApply: "ptr ptr ptr",
  PCGetFailedReason: "ptr ptr",
  PCFactorGetMatrix: "ptr ptr",
  PCMGSetInterpolation: "ptr Int ptr",
  PCMGGetLevels: "ptr ptr",
  PCMGGetSmoother: "ptr Int ptr",
  PCMGGetInterpolation: "ptr Int ptr",
  PCMGGetCoarseSolve: "ptr ptr",
} as const;

export type PetscFunction = keyof typeof SIGNATURES;

/** The values of PETSc's constants of these names. */
export const PETSC_DETERMINE = -1;
export const ADD_VALUES = 2;
export const MAT_FINAL_ASSEMBLY = 0;
export const MAT_SYMMETRIC = 1;
export const PC_FACTOR_OUTMEMORY = 3;
export const PETSC_ERR_MEM = 55;
/** Errors that come of an option: unsupported, a wrong or out-of-range value, an unknown type, a missing package. */
export const BAD_OPTION_ERRORS = [56, 62, 63, 65, 83, 86, 92, 95];
