export { areal, type ArealOptions, type ArealSource, type ArealTarget } from "./areal.ts";
export type { ArealEstimate } from "./result.ts";
export type { ZoneShape } from "./zones.ts";
