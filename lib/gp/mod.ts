export type { NonNegativeOptions } from "./constraint.ts";
export { fit } from "./fit/fit.ts";
export type { FitOptions } from "./fit/options.ts";
export type { ConditionOptions, Posterior, Report } from "./posterior.ts";
export type { LeaveOneOut, Prediction } from "./prediction.ts";
export { gp, type GpOptions, type Prior } from "./prior.ts";
export type { PredictOptions, Process, SampleOptions } from "./process.ts";
export { modelFromJSON, type RestoreOptions } from "./restore.ts";
