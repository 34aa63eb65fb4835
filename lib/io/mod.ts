export type { TableOptions, TableSource } from "./options.ts";
export { readTable, Sheet } from "./read_table.ts";
