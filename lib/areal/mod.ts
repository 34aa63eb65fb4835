export { areal } from "./areal.ts";
export type { ArealOptions, ArealSource, ArealSources, ArealTarget } from "./inputs.ts";
export type { ArealEstimate } from "./result.ts";
export type { ZoneShape } from "./zones.ts";
