/** A GeoTIFF as a weight map. Each cell holds an amount, which is spread evenly over it. */
import type { WeightMap } from "../../../areal/weight_map.ts";
import { InputError } from "../../../base/errors.ts";
import { bounds, type Rings } from "../../../regions/rings.ts";
import { counted } from "../../text/words.ts";
import { type Raster, withRaster } from "../formats/geotiff.ts";
import type { Plane } from "../plane.ts";
import { type Position, systemOf } from "../systems.ts";
import { affineWarp, curvedWarp, type Warp } from "../warp.ts";
import { coverageOf, type Window } from "./coverage.ts";

/** About how many cells are in memory at once. */
const CELLS_AT_ONCE = 4e6;
/** The most cells that are read in one call, which take some minutes. */
const MOST_CELLS = 4e9;

/** What takes the plane to the raster's system, and the offsets in x at which a place may appear there. */
async function warpTo(
  crs: string | undefined,
  name: string,
  plane: Plane,
  middle: Position,
): Promise<{ warp: Warp; turns: number[] }> {
  if (plane.crs === undefined || crs === undefined) {
    return { warp: affineWarp((position) => [...position]), turns: [0] };
  }
  const from = await systemOf(plane.crs);
  const to = await systemOf(crs, name);
  if (from.definition === to.definition) {
    return { warp: affineWarp(([x, y]) => [x / from.metres!, y / from.metres!]), turns: [0] };
  }
  const { toDegrees } = plane;
  if (to.metres !== undefined) {
    return { warp: curvedWarp((position) => to.fromDegrees(toDegrees!(position)), { metres: 1 }), turns: [0] };
  }
  // Longitudes are kept continuous across the zones, and the raster may count them from 0° or from −180°.
  const [meridian] = toDegrees!(middle);
  const move = (position: Position): number[] => {
    const [lon, lat] = to.fromDegrees(toDegrees!(position));
    return [lon - 360 * Math.round((lon - meridian) / 360), lat];
  };
  return { warp: curvedWarp(move, { metres: 1 }), turns: [0, 360, -360] };
}

/** An outline in the raster's cells, and the polygon that it came from. */
interface Placed {
  polygon: number;
  rings: Rings;
  low: number[];
  high: number[];
}

/** Strips of the raster that the outlines meet, each no wider than its outlines. */
function stripsOf(placed: readonly Placed[], raster: Raster): { window: Window; members: Placed[] }[] {
  const columnsOf = (members: readonly Placed[]): { left: number; width: number } => {
    const left = Math.max(Math.floor(members.reduce((least, { low }) => Math.min(least, low[0]), Infinity)), 0);
    const right = Math.min(Math.ceil(members.reduce((most, { high }) => Math.max(most, high[0]), 0)), raster.width);
    return { left, width: right - left };
  };
  // Strips end where the file's blocks do, so that no block is unpacked twice.
  const rows = raster.blockHeight *
    Math.max(Math.floor(CELLS_AT_ONCE / columnsOf(placed).width / raster.blockHeight), 1);
  const strips = new Map<number, Placed[]>();
  for (const outline of placed) {
    const end = Math.min(outline.high[1], raster.height);
    for (let k = Math.floor(Math.max(outline.low[1], 0) / rows); k * rows < end; k++) {
      strips.get(k)?.push(outline) ?? strips.set(k, [outline]);
    }
  }
  return [...strips].map(([k, members]) => {
    const top = Math.max(Math.floor(members.reduce((least, { low }) => Math.min(least, low[1]), Infinity)), k * rows);
    const bottom = Math.ceil(members.reduce((most, { high }) => Math.max(most, high[1]), 0));
    const height = Math.min(bottom, (k + 1) * rows, raster.height) - top;
    return { window: { ...columnsOf(members), top, height }, members };
  });
}

/** A window's values as weights: a cell with no data holds none. */
async function weightsIn(raster: Raster, window: Window, name: string): Promise<Float64Array> {
  const values = await raster.read(window);
  for (let at = 0; at < values.length; at++) {
    if (Number.isNaN(values[at])) values[at] = 0;
    else if (values[at] < 0 || values[at] === Infinity) {
      const place = `column ${window.left + at % window.width + 1}, row ${
        window.top + Math.floor(at / window.width) + 1
      }`;
      throw new InputError(
        `${name} has ${values[at]} in ${place}, and a weight must be finite and not negative. If that marks no data, ` +
          `declare it, as with gdal_translate -a_nodata ${values[at]}.`,
      );
    }
  }
  return values;
}

/** The weight map of one band of a GeoTIFF. Only its header is read now. */
export async function rasterWeights(
  source: string | Uint8Array,
  plane: Plane,
  { name, band, crs: given }: { name: string; band?: string | number; crs?: string },
): Promise<WeightMap> {
  const open = <T>(work: (raster: Raster) => Promise<T>): Promise<T> => withRaster(source, { name, band }, work);
  const header = await open((raster) => Promise.resolve(raster));
  const crs = given ?? header.crs;
  if (plane.crs !== undefined && (crs === undefined || crs === "planar")) {
    throw new InputError(
      `${name} states no coordinate system that is known here. Name it with \`crs\`, such as EPSG:4326.`,
    );
  }
  const system = plane.crs === undefined ? "the coordinates of the zones" : (await systemOf(crs!, name)).name;
  const notes = new Set([
    `Read ${name} as a GeoTIFF of ${header.width} by ${header.height} cells in ${system}, band ${header.band} of ` +
    `${header.bands}. Each cell's value is an amount, and a cell with no data holds none.`,
  ]);

  const totalsOver: WeightMap["totalsOver"] = async (polygons) => {
    const totals = new Float64Array(polygons.length);
    if (polygons.length === 0) return totals;
    const { warp, turns } = await warpTo(crs, name, plane, polygons[0].low);
    const placed: Placed[] = [];
    let beyond = 0;
    polygons.forEach((outline, polygon) => {
      const moved = outline.rings.map(warp.ring);
      let isWithin = false;
      for (const turn of moved.some((ring) => ring.includes(NaN)) ? [] : turns) {
        const rings = moved.map((ring) => header.toCells(ring, turn));
        const { low, high } = bounds(rings);
        if (high[0] <= 0 || high[1] <= 0 || low[0] >= header.width || low[1] >= header.height) continue;
        placed.push({ polygon, rings, low, high });
        // Half a cell is allowed for outlines that were drawn apart from the raster.
        isWithin ||= Math.min(...low) > -0.5 && high[0] < header.width + 0.5 && high[1] < header.height + 0.5;
      }
      if (!isWithin) beyond++;
    });
    if (placed.length === 0) {
      throw new InputError(
        `${name} does not reach the zones. Check that it is of the same place, and is in ${system}.`,
      );
    }
    if (beyond) {
      notes.add(
        `${
          counted(beyond, "outline")
        } of ${polygons.length} may pass the edge of ${name}, beyond which there is no weight.`,
      );
    }
    const strips = stripsOf(placed, header);
    const cells = strips.reduce((count, { window }) => count + window.width * window.height, 0);
    if (cells > MOST_CELLS) {
      throw new InputError(
        `The zones span ${cells} cells of ${name}, and the limit is ${MOST_CELLS}. Use a coarser raster.`,
      );
    }
    await open(async (raster) => {
      for (const { window, members } of strips) {
        const within = coverageOf(window, await weightsIn(raster, window, name));
        for (const { polygon, rings } of members) totals[polygon] += within(rings);
      }
    });
    return totals;
  };
  return {
    totalsOver,
    get notes() {
      return [...notes];
    },
  };
}
