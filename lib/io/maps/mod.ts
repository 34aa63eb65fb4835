export { type JoinOptions, joinTable } from "./join.ts";
export type { MapOptions } from "./layers.ts";
export { type Plane, toPlane } from "./plane.ts";
export { readMap } from "./read_map.ts";
export { saveMap, type SaveMapOptions } from "./save_map.ts";
export { readWeightMap, type WeightMapOptions } from "./weights/read_weight_map.ts";
export { toGeoJson, type ZoneMap } from "./zone_map.ts";
