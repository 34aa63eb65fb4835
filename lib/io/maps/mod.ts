export type { MapOptions } from "./layers.ts";
export { type Plane, toPlane } from "./plane.ts";
export { readMap } from "./read_map.ts";
export { toGeoJson, type ZoneMap } from "./zone_map.ts";
