/** The zones of a map: those that were given, or the squares of a grid. */
import { positive } from "../base/checks.ts";
import { InputError, show } from "../base/errors.ts";
import { Polygon, type PolygonGeometry, readPolygon } from "../regions/polygon.ts";
import { Box, type Region } from "../regions/region.ts";
import { bounds, overlapArea, rectangle } from "../regions/rings.ts";
import { SLIVER } from "./overlay.ts";

/** A zone in planar coordinates: a polygon, a box, or a GeoJSON geometry. */
export type ZoneShape = Region | PolygonGeometry;

/** The most source zones, and the most pieces into which the two maps may cut each other. */
export const MOST_SOURCES = 100_000;
export const MOST_CELLS = 600_000;

export interface Zones {
  shapes: Polygon[];
  ids: string[];
}

/** A few of some ids, for a note. */
export function someOf(ids: readonly string[]): string {
  return ids.slice(0, 5).join(", ") + (ids.length > 5 ? ` and ${ids.length - 5} more` : "");
}

function boxPolygon([x0, y0]: readonly number[], [x1, y1]: readonly number[]): Polygon {
  return readPolygon({ type: "Polygon", coordinates: [[[x0, y0], [x1, y0], [x1, y1], [x0, y1], [x0, y0]]] }, "The box");
}

/** `side` is "source" or "target". */
export function checkZones(
  { zones, ids }: { zones: readonly ZoneShape[]; ids?: readonly (string | number)[] },
  side: string,
  most: number,
): Zones {
  if (!Array.isArray(zones) || zones.length === 0) {
    throw new InputError(`The ${side} zones are ${show(zones)}. Give an array of polygons.`);
  }
  if (zones.length > most) {
    throw new InputError(
      `There are ${zones.length} ${side} zones, and the limit is ${most}. Work on a part of the map at a time.`,
    );
  }
  if (ids && ids.length !== zones.length) {
    throw new InputError(`There are ${zones.length} ${side} zones but ${ids.length} ids. Give one for each.`);
  }
  const names = zones.map((_, i) => String(ids?.[i] ?? i + 1));
  const shapes = zones.map((zone, i) => {
    if (zone instanceof Polygon) return zone;
    return zone instanceof Box && zone.dimension === 2
      ? boxPolygon(zone.low, zone.high)
      : readPolygon(zone as PolygonGeometry, `The ${side} zone ${show(names[i])}`);
  });
  return { shapes, ids: names };
}

/** The squares of side `size` that meet the sources. They are named by their column and row from the origin. */
export function gridZones(sources: readonly Polygon[], size: number): Zones {
  const { low, high } = bounds(sources.flatMap(({ rings }) => rings));
  const found = new Map<string, number[]>();
  const squares = sources.reduce((sum, { volume }) => sum + volume, 0) / positive(size, "The grid's size") ** 2;
  if (squares > MOST_CELLS || (high[0] - low[0]) * (high[1] - low[1]) > 50 * MOST_CELLS * size * size) {
    throw new InputError(
      `A grid of size ${size} has about ${
        Math.round(squares)
      } squares, and the limit is ${MOST_CELLS}. Use larger squares.`,
    );
  }
  const corners = ([i, j]: number[]): [number[], number[]] => [[i * size, j * size], [(i + 1) * size, (j + 1) * size]];
  for (const { low, high, rings, volume } of sources) {
    for (let j = Math.floor(low[1] / size); j * size < high[1]; j++) {
      for (let i = Math.floor(low[0] / size); i * size < high[0]; i++) {
        const id = `x${i}y${j}`;
        const least = SLIVER * Math.min(volume, size * size);
        if (!found.has(id) && overlapArea(rings, rectangle(...corners([i, j]))) > least) found.set(id, [i, j]);
      }
    }
  }
  const order = [...found].sort(([, a], [, b]) => a[1] - b[1] || a[0] - b[0]);
  return { shapes: order.map(([, place]) => boxPolygon(...corners(place))), ids: order.map(([id]) => id) };
}
