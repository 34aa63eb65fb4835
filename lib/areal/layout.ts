/** The cells into which two maps cut each other, and the zones of each map as sums of those. */
import { InputError } from "../base/errors.ts";
import type { Observed } from "../gp/recipe.ts";
import { vector } from "../linalg/mod.ts";
import { gather, pickSums, type Sums, sumsOf } from "../linalg/sums.ts";
import { median } from "../math/statistics.ts";
import type { Cells } from "../regions/cells.ts";
import { indexExtents } from "../regions/extent_index.ts";
import type { Polygon } from "../regions/polygon.ts";
import { shapesOf } from "../regions/shapes.ts";
import type { Overlay } from "./overlay.ts";
import { someOf, type Zones } from "./zones.ts";

export interface Layout {
  sources: Zones;
  targets: Zones;
  overlay: Overlay;
  cells: Cells;
  inSources: Sums;
  inTargets: Sums;
  /** For each source, the others that lie beside it. */
  neighbours: readonly number[][];
  /** The ids of the targets that meet no source. */
  outside: string[];
  notes: string[];
}

/** A target with less than this share of its area in the sources is partly outside them. */
const INSIDE = 0.98;
/** Zones are neighbours if their extents come within this share of their width. */
const REACH = 0.1;
const MOST_NEIGHBOURS = 12;

/** For each of `count` zones, the cells that `zonesOf` puts in it. */
function membership(count: number, cells: number, zonesOf: (cell: number) => readonly number[]): Sums {
  const rows = Array.from({ length: count }, (): number[] => []);
  for (let j = 0; j < cells; j++) for (const zone of zonesOf(j)) rows[zone].push(j);
  return sumsOf(rows);
}

/** For each zone, the others that lie beside it. */
export async function neighboursOf(zones: readonly Polygon[]): Promise<number[][]> {
  const near = await indexExtents(zones);
  return zones.map(({ low, high, volume }, i) => {
    const margin = REACH * Math.sqrt(volume);
    const found = near({ low: low.map((end) => end - margin), high: high.map((end) => end + margin) });
    // A zone with far islands has an extent that meets most of the map.
    const stride = Math.ceil(found.length / (MOST_NEIGHBOURS + 1));
    return found.filter((other, k) => other !== i && k % stride === 0);
  });
}

/** @param isCount Whether a target outside the sources gets nothing. Otherwise it is extrapolated. */
export async function layOut(sources: Zones, targets: Zones, overlay: Overlay, isCount: boolean): Promise<Layout> {
  const { parts, cells } = overlay;
  const inSources = membership(sources.ids.length, cells.length, (j) => parts[cells[j].part]?.zones ?? []);
  const inTargets = membership(targets.ids.length, cells.length, (j) => cells[j].targets);
  const inside = gather(inTargets, vector(cells.length, (j) => cells[j].part < 0 ? 0 : cells[j].area));
  const outside = targets.ids.filter((_, t) => inside[t] === 0);
  if (outside.length === targets.ids.length) {
    throw new InputError(
      "No target zone meets any source zone. Check that the two maps are of one place, and in the coordinate systems " +
        "that they claim.",
    );
  }
  const partly = targets.ids.filter((_, t) => inside[t] > 0 && inside[t] < INSIDE * targets.shapes[t].volume);
  const overlaps = parts.filter(({ zones }) => zones.length > 1).length;
  const notes = [
    outside.length > 0 &&
    `Targets outside the sources ${isCount ? "get none of their count" : "are extrapolated"}: ${someOf(outside)}.`,
    partly.length > 0 && `Targets partly outside the sources are estimated for the part inside: ${someOf(partly)}.`,
    overlaps > 0 &&
    `Source zones overlap in ${overlaps} ${overlaps > 1 ? "places" : "place"}. What lies there is counted once.`,
  ];
  // A new cell, for a later question, is a quarter as wide as a typical source.
  const width = Math.sqrt(median(parts.map(({ area }) => area))) / 4;
  return {
    sources,
    targets,
    overlay,
    cells: { shapes: shapesOf(cells, 2), volume: vector(cells.length, (j) => cells[j].area), width: [width, width] },
    inSources,
    inTargets,
    neighbours: await neighboursOf(sources.shapes),
    outside,
    notes: notes.filter((note) => note !== false),
  };
}

/**
 * Carries a quantity that does not grow with area, such as a density, from the targets to the cells. A cell in no target
 * takes the mean by area over the rest of its source, or else over the map.
 */
export function onCells({ overlay: { parts, cells } }: Layout, values: Float64Array): Float64Array {
  const result = new Float64Array(cells.length);
  const totals = new Float64Array(parts.length);
  const areas = new Float64Array(parts.length);
  let total = 0;
  let covered = 0;
  cells.forEach(({ part, area, targets }, j) => {
    for (const t of targets) result[j] += values[t] / targets.length;
    if (targets.length === 0 || part < 0) return;
    totals[part] += area * result[j];
    areas[part] += area;
    total += area * result[j];
    covered += area;
  });
  cells.forEach(({ part, targets }, j) => {
    if (targets.length === 0) result[j] = areas[part] ? totals[part] / areas[part] : total / covered;
  });
  return result;
}

/** The sources that have a value, as sums of cells. */
export interface Totals extends Observed {
  /** Which source each sum is. */
  sources: number[];
}

/** The totals that are not NaN. */
export function totalsOf({ cells, inSources }: Layout, values: Float64Array, sd: Float64Array): Totals {
  const sources = Array.from(values.keys()).filter((i) => !Number.isNaN(values[i]));
  return {
    cells,
    sources,
    sums: pickSums(inSources, sources),
    values: vector(sources.length, (k) => values[sources[k]]),
    noise: vector(sources.length, (k) => sd[sources[k]] ** 2),
  };
}
