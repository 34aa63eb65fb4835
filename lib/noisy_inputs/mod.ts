/** Regression when the inputs are noisy or coarse. */
export type { RegressOptions } from "./options.ts";
export { regress } from "./regress.ts";
export type { Regression } from "./regression.ts";
export type { ChainDiagnostics, CurveEstimate, TrueInputs } from "./results.ts";
