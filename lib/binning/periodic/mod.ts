export { periodicEigenvalues } from "./circulant.ts";
export type { CurveValues, RegularisedCurve } from "./curve.ts";
export { regularise, type RegulariseOptions } from "./regularise.ts";
export {
  type RegularisationRisk,
  regularisationRisk,
  type RiskOptions,
  suggestBins,
  type SuggestBinsOptions,
} from "./risk.ts";
