export type { ReadOptions, TableSource } from "./options.ts";
export type { RecordOptions } from "./records/records.ts";
export { readTable } from "./table/read_table.ts";
export type { Sheet } from "./table/sheet.ts";
export type { BinnedSeries, BinnedTable } from "./bins/binned_table.ts";
export type { DateAxis } from "./bins/calendar.ts";
export type { ReadBinsOptions } from "./bins/options.ts";
export { readBins } from "./bins/read_bins.ts";
export { loadModel, saveModel } from "./models.ts";
