/**
 * unbin recovers what lies under coarse data, with honest uncertainty, by Gaussian processes.
 *
 * @module
 */
export { InputError } from "./base/errors.ts";
export type { Cell, TableData, Tabular } from "./base/tabular.ts";
export type { OnProgress, WorkOptions } from "./base/work.ts";
export { Matrix, useSystemBlas } from "./linalg/mod.ts";
export { bootstrap, type BootstrapOptions, meanAbsolute, rootMeanSquare, type Score } from "./math/bootstrap.ts";
export { Random } from "./math/random.ts";
export { linspace } from "./math/statistics.ts";
export * from "./regions/mod.ts";
export * from "./kernels/mod.ts";
export * from "./gp/mod.ts";
export * from "./ungroup/mod.ts";
export * from "./areal/mod.ts";
export {
  binFrom,
  joinTable,
  loadModel,
  readBins,
  readBinSummary,
  readMap,
  readTable,
  readWeightMap,
  regress,
  saveMap,
  saveModel,
  toPlane,
} from "./lazy.ts";
export type {
  BinnedSeries,
  BinnedTable,
  DateAxis,
  ReadBinsOptions,
  ReadOptions,
  RecordOptions,
  Sheet,
  TableSource,
} from "./io/mod.ts";
export type { WeightMap } from "./areal/weight_map.ts";
export type { JoinOptions, MapOptions, Plane, SaveMapOptions, WeightMapOptions, ZoneMap } from "./io/maps/mod.ts";
export { toGeoJson } from "./io/maps/zone_map.ts";
export type { BinFromOptions } from "./io/large/mod.ts";
export * from "./display/mod.ts";
export * from "./privacy/mod.ts";
export type { ChainDiagnostics, CurveEstimate, Regression, RegressOptions, TrueInputs } from "./noisy_inputs/mod.ts";
export * from "./binning/mod.ts";
