/** What the outline and the known means make of each cell, before any fit: its share, and its mean income. */
import { vector } from "../../linalg/mod.ts";
import { cellsOf, type Sums } from "../../linalg/sums.ts";
import { bisect } from "../../math/roots.ts";
import { type KnownMean, knownMeans } from "../means.ts";
import type { Bins } from "../series.ts";
import { originOf } from "./cuts.ts";
import { logDensity, type Outline, outlineOf } from "./outline.ts";

export interface IncomeCells {
  outline: Outline;
  /** Whether the cells go on past the new bins, so that the last of those holds all the rest. */
  hasTail: boolean;
  /** The middle of each cell on the log axis. */
  logs: Float64Array;
  /** The outline's share of each cell, up to a constant. */
  mass: Float64Array;
  /** The factor by which an extreme known mean moves each cell's share. It is 1 for any usual mean. */
  tilt: Float64Array;
  /** The mean income within each cell. */
  places: Float64Array;
}

/**
 * A known mean has some room between it and the limit of what the bands allow. Below `full` of the room that the outline
 * has, the bands are tilted all the way to it before the fit, and above `none` the fit does it all.
 */
const ROOM = { full: 0.3, none: 0.7 };
/** The steepest tilt is a power of income of sinh of this. It puts a band's people within 1e-10 of its edge. */
const STEEPEST = 24;
/** No cell's share is tilted by less than this. */
const LEAST_TILT = 1e-12;

/** log((eᵗ − 1) / t): the log of the mean of exp over an interval from 0 to t. */
function logMeanExp(t: number): number {
  const size = Math.abs(t);
  return size < 1e-8 ? t / 2 : Math.max(t, 0) + Math.log(-Math.expm1(-size) / size);
}

/** The cells of one series, each with a density that is a power of income. */
class PowerCells {
  readonly ends: Float64Array;
  readonly #heights: Float64Array;

  constructor(private readonly outline: Outline, cuts: Float64Array) {
    this.ends = cuts.map((cut) => Math.log(cut - outline.origin));
    this.#heights = this.ends.map((end) => logDensity(outline, end));
  }

  #rise(j: number, power: number): number {
    return this.#heights[j + 1] - this.#heights[j] + power * (this.ends[j + 1] - this.ends[j]);
  }

  /** The log of cell j's share, if the outline is multiplied by income to this power. */
  logMass(j: number, power: number): number {
    const { ends } = this;
    return this.#heights[j] + power * ends[j] + Math.log(ends[j + 1] - ends[j]) + logMeanExp(this.#rise(j, power));
  }

  /** Its mean income. */
  place(j: number, power: number): number {
    const rise = this.#rise(j, power);
    const width = this.ends[j + 1] - this.ends[j];
    // A steep rise is counted from the cell's upper end, or rounding would swallow the width.
    const log = rise > 0
      ? this.ends[j + 1] + logMeanExp(-rise - width) - logMeanExp(-rise)
      : this.ends[j] + logMeanExp(rise + width) - logMeanExp(rise);
    return this.outline.origin + Math.exp(log);
  }

  /** The shares of some cells among themselves. */
  shares(cells: Int32Array, power: number): Float64Array {
    const logs = vector(cells.length, (k) => this.logMass(cells[k], power));
    const top = logs.reduce((most, log) => Math.max(most, log));
    const masses = logs.map((log) => Math.exp(log - top));
    const total = masses.reduce((sum, mass) => sum + mass);
    return masses.map((mass) => mass / total);
  }

  mean(cells: Int32Array, power: number): number {
    return this.shares(cells, power).reduce((sum, share, k) => sum + share * this.place(cells[k], power), 0);
  }
}

/** Some bands are multiplied by income to a power, but for the share `kept` of their people. */
interface Tilt {
  bands: readonly number[];
  power: number;
  kept: number;
}

/** The tilt that a known mean needs, if any. An open band that holds anyone takes all of a rise. */
function tiltFor(known: KnownMean, source: Bins, sums: Sums, cells: PowerCells): Tilt | undefined {
  const { bands, shares, mean, least, most } = known;
  const meanAt = (power: number, tilted: readonly number[]): number =>
    bands.reduce((sum, i, k) => sum + shares[k] * cells.mean(cellsOf(sums, i), tilted.includes(i) ? power : 0), 0);
  const usual = meanAt(0, []);
  const takesRise = mean > usual && most === Infinity;
  const limit = mean < usual ? least : most;
  const room = takesRise ? (usual - least) / (mean - least) : (mean - limit) / (usual - limit);
  const part = Math.min((ROOM.none - room) / (ROOM.none - ROOM.full), 1);
  if (!(part > 0)) return undefined;
  const tilted = bands.filter((i, k) => shares[k] > 0 && (!takesRise || source.to[i] === Infinity));
  // With everyone in one cell of each band, the fit would have no way left to adjust the mean.
  const kept = takesRise ? 0 : part * Math.max(room, 0) / 2;
  const wanted = usual + part * (mean - usual) / (1 - kept);
  const power = Math.sinh(bisect((x) => meanAt(Math.sinh(x), tilted), wanted, -STEEPEST, STEEPEST));
  return { bands: tilted, power, kept };
}

/** @param sums The cells of each band. */
export function incomeCells(source: Bins, cuts: Float64Array, sums: Sums, hasTail: boolean): IncomeCells {
  const outline = outlineOf(source, originOf(source));
  const cells = new PowerCells(outline, cuts);
  const count = cuts.length - 1;
  const tilt = new Float64Array(count).fill(1);
  const places = vector(count, (j) => cells.place(j, 0));
  const closed = { ...source, to: hasTail ? source.to : source.to.map((end) => Math.min(end, cuts[count])) };
  for (const known of knownMeans(closed).filter(({ isExact }) => isExact)) {
    const { bands = [], power = 0, kept = 0 } = tiltFor(known, closed, sums, cells) ?? {};
    for (const own of bands.map((i) => cellsOf(sums, i))) {
      const before = cells.shares(own, 0);
      cells.shares(own, power).forEach((share, k) => {
        const j = own[k];
        const moved = (1 - kept) * share / before[k];
        tilt[j] = Math.max(moved + kept, LEAST_TILT);
        places[j] += moved / tilt[j] * (cells.place(j, power) - places[j]);
      });
    }
  }
  return {
    outline,
    hasTail,
    logs: vector(count, (j) => (cells.ends[j] + cells.ends[j + 1]) / 2),
    mass: vector(count, (j) => Math.exp(cells.logMass(j, 0))),
    tilt,
    places,
  };
}
