import type { Polygon } from "../regions/polygon.ts";
import type { Outline } from "./overlay.ts";

/**
 * An amount that is known more finely than the zones, such as a population grid or a layer of addresses. It is the option
 * `weightMap`, and `readWeightMap` makes one from a file.
 */
export interface WeightMap {
  /**
   * The weight within each polygon, which is finite and not negative. The polygons lie in the plane of the zones, and may
   * be the cells of an overlay. Ask for all of them in one call, since each call reads the map again.
   */
  totalsOver(polygons: readonly (Polygon | Outline)[]): Promise<Float64Array>;
  /** How the map was understood. `totalsOver` may add to these, so show them afterwards. */
  readonly notes?: readonly string[];
}
