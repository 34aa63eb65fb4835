/**
 * Known sums across series, such as a nation's single years over its districts. The series are fitted apart, with the
 * sums as their reference. Being independent, they are then conditioned on the sums by kriging: each bin takes a share
 * of the misfit in proportion to its variance.
 */
import { InputError } from "../base/errors.ts";
import { Calibration } from "../gp/calibrate.ts";
import type { Limits } from "../gp/intervals.ts";
import { LINKS } from "../gp/link.ts";
import { range } from "../kernels/rows.ts";
import { joined, pick, vector } from "../linalg/mod.ts";
import { cellsOf, gather, type Sums, sumsOf } from "../linalg/sums.ts";
import { normalQuantile } from "../math/special.ts";
import { sum } from "../math/statistics.ts";
import type { Spans } from "./edges.ts";
import { binName, type Bins } from "./series.ts";

/** One series as it was fitted alone. */
export interface Part extends Spans, Limits {
  source: Bins;
  estimate: Float64Array;
}

/** The weighted sweeps before plain raking makes the sums exact. */
const SWEEPS = 30;
/** No weighted step takes away more than this share of a count. */
const MOST_TAKEN = 0.5;

/** The greatest of 1,000, 100, 10, 5, 1, 0.1 and 0.01 that divides all the values, or 0: what they were rounded to. */
function roundedTo(values: readonly number[]): number {
  const divides = (unit: number): boolean =>
    values.every((value) => Math.abs(value / unit - Math.round(value / unit)) < 1e-6);
  return [1000, 100, 10, 5, 1, 0.1, 0.01].find(divides) ?? 0;
}

function within({ from, to }: Spans, low: number, high: number): number[] {
  return Array.from(from.keys()).filter((i) => from[i] >= low && (to[i] <= high || (high === Infinity)));
}

/**
 * The sums, scaled to agree with the table between each two edges that they all share. A difference that rounding
 * cannot explain is refused.
 */
export function reconciled(sums: Bins, sources: readonly Bins[]): { sums: Bins; notes: string[] } {
  if (sources.some(({ sd }) => sd.some((own) => own > 0))) return { sums, notes: [] };
  const edgesOf = ({ from, to }: Bins): Set<number> => new Set([...from, ...to]);
  const all = sources.map(edgesOf);
  const shared = [...edgesOf(sums)].filter((edge) => all.every((edges) => edges.has(edge))).sort((a, b) => a - b);
  const units = [sums.values, ...sources.map(({ values }) => values)].map((values) => roundedTo([...values]));
  const values = sums.values.slice();
  let greatest = 0;
  for (const [k, high] of shared.slice(1).entries()) {
    const picked = [sums, ...sources].map((bins) => within(bins, shared[k], high).map((i) => bins.values[i]));
    const [known, ...others] = picked.map(sum);
    const difference = Math.abs(known - sum(others));
    // Each rounding error is uniform, so has the variance unit² / 12. Five standard deviations of their sum are allowed.
    const allowed = 5 * Math.sqrt(sum(picked.map(({ length }, s) => length * units[s] ** 2 / 12))) +
      1e-9 * Math.abs(known);
    if (difference > allowed) {
      throw new InputError(
        `In ${binName({ from: Float64Array.of(shared[k]), to: Float64Array.of(high) }, 0)} the series add up to ` +
          `${sum(others)}, but the sums to ${known}. Check that they are of the same people, date and units, or give ` +
          `the sums as a \`reference\`.`,
      );
    }
    greatest = Math.max(greatest, difference > 1e-9 * Math.abs(known) ? difference : 0);
    if (known !== 0) { for (const i of within(sums, shared[k], high)) values[i] *= sum(others) / known; }
  }
  const note = `The sums differ from the table by up to ${
    Number(greatest.toPrecision(3))
  } in a band, as rounding may. They were scaled to it.`;
  return { sums: { ...sums, values }, notes: greatest ? [note] : [] };
}

/** The new bins of a part that make up a bin of a table. */
function piecesOf(part: Spans, bins: Bins, i: number, name: string): number[] {
  const pieces = within(part, bins.from[i], bins.to[i]);
  const end = bins.to[i] === Infinity ? part.to.at(-1) : bins.to[i];
  if (part.from[pieces[0]] === bins.from[i] && part.to[pieces.at(-1)!] === end) return pieces;
  throw new InputError(
    `With \`sums\`, the new bins must add up to each bin of the ${name}, and they do not to ${binName(bins, i)}. ` +
      `Use a finer \`step\`, and add up the results.`,
  );
}

export class Balance {
  /** All the parts' estimates, one after another, which meet the sums and each part's own exact bins. */
  readonly estimate: Float64Array;
  /** Where each part begins among them. */
  readonly starts: number[] = [0];
  readonly #alone: Float64Array;
  readonly #variance: Float64Array;
  /** What is left of each bin's standard deviation once the sums are known. */
  readonly #left: Float64Array;
  readonly #rows: Sums;
  readonly #values: Float64Array;
  readonly #calibration: Calibration;
  readonly #ownBins: { calibration: Calibration; totals: Float64Array }[];

  /** @param level The probability of the parts' intervals. */
  constructor(parts: readonly Part[], sums: Bins, level: number, private readonly isCount: boolean) {
    for (const { from } of parts) this.starts.push(this.starts.at(-1)! + from.length);
    const all = (key: "estimate" | "lower" | "upper"): Float64Array => joined(parts.map((part) => part[key]));
    const [lower, upper, z] = [all("lower"), all("upper"), normalQuantile((1 + level) / 2)];
    this.#alone = all("estimate");
    this.#variance = upper.map((end, c) => ((end - lower[c]) / (2 * z)) ** 2);
    const covered = within(sums, parts[0].from[0], parts[0].source.to.at(-1)!);
    const across = covered.map((i) =>
      parts.flatMap((part, s) => piecesOf(part, sums, i, "sums").map((j) => this.starts[s] + j))
    );
    const link = isCount ? LINKS.log : LINKS.identity;
    const exact = parts.map(({ source }) => range(source.values.length).filter((i) => source.sd[i] === 0));
    const pieces = parts.map((part, s) => exact[s].map((i) => piecesOf(part, part.source, i, "table")));
    this.#ownBins = parts.map(({ source, estimate }, s) => ({
      calibration: new Calibration(link, estimate.map(() => 1), sumsOf(pieces[s])),
      totals: pick(source.values, exact[s]),
    }));
    this.#rows = sumsOf([
      ...across,
      ...pieces.flatMap((own, s) => own.map((bin) => bin.map((j) => this.starts[s] + j))),
    ]);
    this.#values = joined([pick(sums.values, covered), ...this.#ownBins.map(({ totals }) => totals)]);
    this.#calibration = new Calibration(link, this.#alone.map(() => 1), this.#rows);
    this.#left = this.#alone.map(() => 1);
    gather(this.#rows, this.#variance).slice(0, across.length).forEach((total, i) => {
      for (const c of cellsOf(this.#rows, i)) {
        this.#left[c] = Math.sqrt(Math.max(0, 1 - this.#variance[c] / total) || 0);
      }
    });
    this.estimate = this.#alone.slice();
    if (!this.meet(this.estimate)) {
      throw new InputError("No values can meet both the table and the sums. Check that they are of the same people.");
    }
  }

  /** Adjusts all the parts' values in place, to meet the sums and their own bins. False if they cannot. */
  meet(values: Float64Array): boolean {
    const { count, start, cell } = this.#rows;
    const variance = this.#variance;
    const totals = gather(this.#rows, variance);
    // A count that was drawn as 0 must still be able to rise.
    if (this.isCount) values.forEach((value, c) => values[c] = Math.max(value, 1e-6 * this.#alone[c]));
    for (let sweep = 0; sweep < SWEEPS; sweep++) {
      for (let i = 0; i < count; i++) {
        let misfit = this.#values[i];
        for (let p = start[i]; p < start[i + 1]; p++) misfit -= values[cell[p]];
        for (let p = start[i]; p < start[i + 1] && totals[i] > 0; p++) {
          const change = misfit * variance[cell[p]] / totals[i];
          values[cell[p]] += this.isCount ? Math.max(change, -MOST_TAKEN * values[cell[p]]) : change;
        }
      }
    }
    return this.#calibration.apply(values, this.#values) === undefined;
  }

  /** Values of part s alone, such as its limits, moved as its estimate was and drawn in towards it. */
  moved(s: number, values: Float64Array): Float64Array {
    return vector(values.length, (j) => {
      const c = this.starts[s] + j;
      const ratio = this.isCount ? this.estimate[c] / this.#alone[c] || 0 : 1;
      return this.estimate[c] + (values[j] - this.#alone[c]) * ratio * this.#left[c];
    });
  }

  /** A draw of part s alone, moved likewise, and made to keep its own bins again. */
  movedDraw(s: number, values: Float64Array): Float64Array {
    const moved = this.moved(s, values);
    const { calibration, totals } = this.#ownBins[s];
    calibration.apply(moved, totals);
    return moved;
  }
}
