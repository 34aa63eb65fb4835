export { bin } from "./bin.ts";
export type { BinOptions } from "./edges.ts";
export type { ObservationOptions, Observations } from "./observations.ts";
export type { RowColumns, RowItem } from "./rows.ts";
export type { BinSummary } from "./summary.ts";
export type { LeftOut } from "./tally.ts";
