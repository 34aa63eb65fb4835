/** Differentially private releases. docs/privacy.md has the guarantees, and `trusted/` the code that they rest on. */
export { type ReleaseBinsOptions, releaseCounts, releaseMeans, releaseTotals } from "./bins.ts";
export { type ModelCandidate, releaseChoice, type ReleaseChoiceOptions, type ReleasedChoice } from "./choice.ts";
export { releaseCloaked, type ReleaseCloakedOptions } from "./cloaking.ts";
export { releaseFunction, type ReleaseFunctionOptions } from "./function.ts";
export type { Guarantee } from "./guarantee.ts";
export { Ledger, ledgerFromJSON } from "./ledger.ts";
export type { ReleasedBins } from "./released_bins.ts";
export type { ReleasedFunction } from "./released_function.ts";
export type { ReleasedPrediction } from "./released_prediction.ts";
export { releaseFromJSON } from "./restore.ts";
export { functionSensitivity, type Sensitivity } from "./sensitivity.ts";
export { gaussianScale } from "./trusted/gaussian_scale.ts";
