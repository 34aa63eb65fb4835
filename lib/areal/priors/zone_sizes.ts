/**
 * Census and postal zones are drawn to hold similar numbers of people, so a small one is a dense one (Martin, 1998,
 * "Optimizing census geography"). A grid's squares are not, and a small one is only a square that the coast has cut.
 */
import { average, sum } from "../../math/statistics.ts";
import { type Layout, onCells } from "../layout.ts";

/** Among such zones, density goes as area to the minus this power: 1 gives equal shares, and 0 is area weighting. */
export const CROWDING = { mean: 0.85, sd: 0.2 };
/** The prior probability that a whole map of uneven zones was drawn so, and that the value follows the people. */
export const DRAWN_FOR_PEOPLE = 0.8;
/** A few targets are places that someone picked out. From the greater number on, they are a system of zones. */
const SYSTEM = [6, 24];
/** Targets a source. Where they are far the larger zones, their sizes say little of what lies within a source. */
const FINENESS = [0.25, 1];
/** A grid's whole squares agree in area within this share, even after a change of projection. */
const SAME_SIZE = 0.03;
/** The share of the targets that are whole squares, over which they come to look like a grid. */
const WHOLE_SQUARES = [0.2, 0.5];

/** 0 up to the first end, 1 from the second, and smooth between. */
function ramp(x: number, [from, to]: readonly number[]): number {
  const share = Math.min(Math.max((x - from) / (to - from), 0), 1);
  return share * share * (3 - 2 * share);
}

/** The size of the zone that holds the median place. */
function prevailing(areas: Float64Array): number {
  let left = sum(areas) / 2;
  return areas.toSorted().find((area) => (left -= area) <= 0)!;
}

export interface ZoneSizes {
  /** How far the targets look like such zones, from 0 to 1. */
  likeness: number;
  /** For each cell, the log of the number of such targets as its own that a unit of area would hold. */
  logDensity: Float64Array;
}

export function zoneSizes(layout: Layout): ZoneSizes {
  const areas = Float64Array.from(layout.targets.shapes, ({ volume }) => volume);
  const usual = prevailing(areas);
  const whole = average(areas.map((area) => Math.exp(-((Math.log(area / usual) / SAME_SIZE) ** 2))));
  const inside = areas.length - layout.outside.length;
  const reached = new Set(layout.overlay.cells.flatMap(({ part, targets }) => targets.length ? [part] : [])).size;
  return {
    likeness: ramp(inside, SYSTEM) * ramp(inside / reached, FINENESS) *
      (1 - ramp(whole, WHOLE_SQUARES)),
    logDensity: onCells(layout, areas.map((area) => usual / area)).map(Math.log),
  };
}
