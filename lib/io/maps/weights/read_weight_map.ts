import { open } from "node:fs/promises";
import { fileURLToPath } from "node:url";
import type { WeightMap } from "../../../areal/weight_map.ts";
import { knownOptions } from "../../../base/checks.ts";
import { InputError } from "../../../base/errors.ts";
import { isTiff, type MapOptions } from "../layers.ts";
import { checkPlane, type Plane } from "../plane.ts";
import { givenSystem, readLayer } from "../read_map.ts";
import { ZoneMap } from "../zone_map.ts";
import { withOutlines } from "../zones.ts";
import { layerWeights } from "./layer.ts";
import { rasterWeights } from "./raster.ts";

/** How to read a weight map. */
export interface WeightMapOptions extends Omit<MapOptions, "id"> {
  /** The layer's property that holds the weights, or the raster's band, by its name or its number from 1. */
  weight?: string | number;
}

/** A file that cannot be opened is left to the reader of layers, which says why. */
async function startsAsTiff(path: string): Promise<boolean> {
  const file = await open(path).catch(() => undefined);
  const start = new Uint8Array(4);
  await file?.read(start, 0, start.length, 0).catch(() => {});
  await file?.close();
  return isTiff(start);
}

/**
 * Reads a GeoTIFF, or a layer of points or polygons, as the weights for zones in a plane. It may be in any coordinate
 * system. The source is a path, a file's bytes or a parsed layer.
 *
 * ```ts
 * import { readMap, readWeightMap, toPlane } from "unbin";
 *
 * const plane = await toPlane([await readMap({ type: "Polygon", coordinates: [[[0, 51], [1, 51], [0, 52], [0, 51]]] })]);
 * const homes = await readWeightMap({ type: "MultiPoint", coordinates: [[0.1, 51.1], [0.2, 51.3], [0.9, 51.9]] }, plane);
 * await homes.totalsOver(plane.layers[0]); // 2
 * ```
 */
export async function readWeightMap(
  source: string | object,
  plane: Plane,
  options: WeightMapOptions = {},
): Promise<WeightMap> {
  checkPlane(plane, "readWeightMap");
  knownOptions(options, "readWeightMap", ["weight", "crs", "layer", "encoding", "name"]);
  const { weight, ...reading } = options;
  if (source instanceof URL && source.protocol === "file:") source = fileURLToPath(source);
  if (source instanceof ArrayBuffer) source = new Uint8Array(source);
  if ((typeof source === "string" && await startsAsTiff(source)) || (source instanceof Uint8Array && isTiff(source))) {
    const name = options.name ?? (typeof source === "string" ? source : "the weight map");
    const crs = options.crs === undefined ? undefined : await givenSystem(options.crs);
    return await rasterWeights(source as string | Uint8Array, plane, { name, band: weight, crs });
  }
  const { name, layer } = await readLayer(source, reading);
  const map = withOutlines(new ZoneMap(name, layer));
  if (!map) throw new InputError(`${name} has no points or polygons. Export it again with its geometry.`);
  return await layerWeights(map, plane, weight === undefined ? undefined : String(weight));
}
