export { binFrom } from "./bin_from.ts";
export type { BinFromOptions } from "./options.ts";
export { readBinSummary } from "./read_summary.ts";
