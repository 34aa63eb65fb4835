/**
 * The basis on a line: cubics through the four nearest knots (as in Wilson and Nickisch, 2015). A row touches four
 * weights whatever the kernel, so the kernel is only ever evaluated among the knots.
 */
import type { Kernel } from "../../kernels/kernel.ts";
import { Matrix } from "../../linalg/mod.ts";
import { extent, sum } from "../../math/statistics.ts";
import { type Inputs, type Points, reach } from "../inputs.ts";
import { type Basis, type Equations, knotRoot } from "./basis.ts";
import { between } from "./curve.ts";

/** The knots reach so many standard errors past the readings. Beyond them the curve is flat. */
const MARGIN = 5;
/** Slots of the table that finds a point's cell, and points at which the interpolation's error is measured. */
const SLOTS = 1024, PROBES = 8;

/** Knots on [0, 1], up to five times as close where the readings are dense as where there are none. */
function placeKnots(readings: Float64Array, count: number): Float64Array {
  const cells = 64;
  let density = new Float64Array(cells);
  for (const t of readings) density[Math.min(cells - 1, Math.floor(t * cells))]++;
  for (let pass = 0; pass < 12; pass++) {
    density = density.map((own, c, all) => ((all[c - 1] ?? own) + own + (all[c + 1] ?? own)) / 3);
  }
  const top = extent(density)[1], shares = density.map((value) => Math.max(0.2, Math.cbrt(value / top)));
  const step = sum(shares) / (count - 1);
  let cell = 0, passed = 0;
  return new Float64Array(count).map((_, j) => {
    while (cell < cells - 1 && passed + shares[cell] < j * step) passed += shares[cell++];
    return (cell + (j * step - passed) / shares[cell]) / cells;
  });
}

export class Spline {
  readonly #low: number;
  readonly #scale: number;
  /** The knots on [0, 1], and for each run of four of them the denominators of Lagrange's formula, inverted. */
  readonly #knots: Float64Array;
  readonly #factors: Float64Array;
  readonly #table = new Int32Array(SLOTS + 1);
  /** The knots in the user's units, then the probes, then a twin that differs from the last probe by rounding. */
  readonly #points: Float64Array;

  constructor(inputs: Inputs, private readonly size: number) {
    const [low, high] = reach(inputs, 0, MARGIN), readings = inputs.centre[0].map((x) => (x - low) / (high - low));
    const knots = this.#knots = placeKnots(readings, size);
    [this.#low, this.#scale] = [low, 1 / (high - low)];
    this.#factors = new Float64Array(4 * (size - 3)).map((_, p) => {
      const first = p >> 2, own = first + (p & 3);
      return 1 /
        knots.subarray(first, first + 4).reduce((all, t, k) => first + k === own ? all : all * (knots[own] - t), 1);
    });
    for (let slot = 0, first = 0; slot <= SLOTS; slot++) {
      while (first < size - 4 && knots[first + 2] <= slot / SLOTS) first++;
      this.#table[slot] = first;
    }
    readings.sort();
    const probes = Array.from({ length: PROBES }, (_, p) => {
      const first = this.#first(readings[Math.floor((p + 0.5) / PROBES * readings.length)]);
      // A quarter of the way across a cell, the error is near its average.
      return 0.75 * knots[first + 1] + 0.25 * knots[first + 2];
    });
    const points = [...knots, ...probes].map((t) => low + t * (high - low)), last = points.at(-1)!;
    this.#points = Float64Array.of(...points, last + 2 * Number.EPSILON * Math.max(Math.abs(last), high - low));
  }

  #unit(x: number): number {
    const t = (x - this.#low) * this.#scale;
    return t < 0 ? 0 : t > 1 ? 1 : t;
  }

  /** The first of the four knots around t. */
  #first(t: number): number {
    let first = this.#table[(t * SLOTS) | 0];
    while (first < this.size - 4 && this.#knots[first + 2] <= t) first++;
    return first;
  }

  /** Writes the values at x of the four basis functions that reach it, and gives the index of the first. */
  #features(x: number, out: Float64Array): number {
    const t = this.#unit(x), first = this.#first(t), knots = this.#knots, factors = this.#factors;
    const a = t - knots[first], b = t - knots[first + 1], c = t - knots[first + 2], d = t - knots[first + 3];
    out[0] = b * c * d * factors[4 * first];
    out[1] = a * c * d * factors[4 * first + 1];
    out[2] = a * b * d * factors[4 * first + 2];
    out[3] = a * b * c * factors[4 * first + 3];
    return first;
  }

  #accumulate(z: Float64Array, weights: Float64Array, y: Float64Array, { left, right }: Equations): void {
    const m = this.size, { data } = left, width = m + 1, own = new Float64Array(4);
    for (let i = 0; i < z.length; i++) {
      const first = this.#features(z[i], own), weight = weights[i], value = y[i];
      const a = own[0],
        b = own[1],
        c = own[2],
        d = own[3],
        wa = weight * a,
        wb = weight * b,
        wc = weight * c,
        wd = weight * d;
      let p = first * (width + 1);
      data[p] += wa * a;
      data[p += width] += wb * a, data[p + 1] += wb * b;
      data[p += width] += wc * a, data[p + 1] += wc * b, data[p + 2] += wc * c;
      data[p += width] += wd * a, data[p + 1] += wd * b, data[p + 2] += wd * c, data[p + 3] += wd * d;
      data[p = m * width + first] += wa, data[p + 1] += wb, data[p + 2] += wc, data[p + 3] += wd;
      right[first] += wa * value, right[first + 1] += wb * value;
      right[first + 2] += wc * value, right[first + 3] += wd * value;
    }
    // The basis functions add up to one, which is the level's.
    data[m * width + m] = sum(data.subarray(m * width, m * width + m));
    right[m] = sum(right);
  }

  #evaluate(weights: Float64Array, [z]: Points): Float64Array {
    const values = new Float64Array(z.length), own = new Float64Array(4);
    for (let i = 0; i < z.length; i++) {
      const j = this.#features(z[i], own);
      values[i] = own[0] * weights[j] + own[1] * weights[j + 1] + own[2] * weights[j + 2] + own[3] * weights[j + 3];
    }
    return values;
  }

  basis(kernel: Kernel): Basis {
    const m = this.size, points = this.#points, all = between(kernel, [points]), twin = m + PROBES;
    // A white term belongs to no other point, so it must not be interpolated.
    const white = Math.max(0, all.get(twin - 1, twin - 1) - all.get(twin, twin - 1)), lower = new Matrix(m, m);
    for (let j = 0; j < m; j++) {
      for (let k = 0; k <= j; k++) lower.data[j * m + k] = all.data[j * all.columns + k];
      if (white > 1e-9 * lower.get(j, j)) lower.set(j, j, Math.max(lower.get(j, j) - white, 1e-9 * white));
    }
    let missed = 0;
    for (let p = m, own = new Float64Array(4); p < twin; p++) {
      const first = this.#features(points[p], own);
      missed += all.get(p, p);
      for (let a = 0; a < 4; a++) {
        missed -= 2 * own[a] * all.get(p, first + a);
        for (let b = 0; b <= a; b++) missed += (b < a ? 2 : 1) * own[a] * own[b] * lower.get(first + a, first + b);
      }
    }
    const root = knotRoot(lower);
    return {
      kernel,
      knots: [points.subarray(0, m)],
      root,
      unresolved: Math.max(0, missed / PROBES),
      precision: root.inverse(),
      accumulate: ([z], weights, y, equations) => this.#accumulate(z, weights, y, equations),
      functionOf: (weights) => (at) => this.#evaluate(weights, at),
    };
  }
}
