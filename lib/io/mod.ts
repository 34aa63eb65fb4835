export type { ReadOptions, TableSource } from "./options.ts";
export { readTable, type Sheet } from "./table/read_table.ts";
export type { BinnedSeries, BinnedTable } from "./bins/binned_table.ts";
export type { DateAxis } from "./bins/calendar.ts";
export type { ReadBinsOptions } from "./bins/options.ts";
export { readBins } from "./bins/read_bins.ts";
export { loadModel, saveModel } from "./models.ts";
