/**
 * Kernels along one axis, from their cosine series. A mean over an interval multiplies each wave by a sinc, and a block
 * of covariances is then a product of matrices.
 */
import type { Axis } from "../../regions/design.ts";
import { backendFor } from "../../linalg/choice.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { addScaled } from "../../linalg/products.ts";
import type { Rows } from "../kernel.ts";
import { tabulated } from "./sharing.ts";

/** k(r) = Σₕ weights[h] cos(2πhr / period). `slopes` are the weights' derivatives by the log of a shape parameter. */
export interface CosineSeries {
  weights: Float64Array;
  slopes: Float64Array;
}

/** Rows in one product. */
const BLOCK = 32;

/**
 * For each interval, a row with the mean cosine and sine of every frequency, or with their derivatives by the log period
 * if `changes`. Each wave is the one before it, turned.
 */
function waves({ low, high }: Axis, { terms, period, origin }: Waveform, changes: boolean): Matrix {
  const result = new Matrix(low.length, 2 * terms), { data } = result;
  for (let j = 0, p = 0; j < low.length; j++) {
    const turns = ((low[j] - origin) + (high[j] - origin)) / 2 / period, half = Math.PI * (high[j] - low[j]) / period;
    const cosStep = Math.cos(2 * Math.PI * (turns % 1)), sinStep = Math.sin(2 * Math.PI * (turns % 1));
    const cosHalf = Math.cos(half), sinHalf = Math.sin(half);
    for (let h = 0, cos = 1, sin = 0, cosSpread = 1, sinSpread = 0; h < terms; h++, p += 2) {
      const sinc = h * half > 0 ? sinSpread / (h * half) : 1;
      const along = changes ? sinc - cosSpread : sinc, across = changes ? 2 * Math.PI * h * turns * sinc : 0;
      data[p] = cos * along + sin * across;
      data[p + 1] = sin * along - cos * across;
      const nextCos = cos * cosStep - sin * sinStep, nextSpread = cosSpread * cosHalf - sinSpread * sinHalf;
      sin = sin * cosStep + cos * sinStep;
      sinSpread = sinSpread * cosHalf + cosSpread * sinHalf;
      cos = nextCos;
      cosSpread = nextSpread;
    }
  }
  return result;
}

interface Waveform {
  terms: number;
  period: number;
  origin: number;
}

/** A view of some rows. */
function band({ rows, columns, data }: Matrix, from: number, to: number): Matrix {
  return new Matrix(Math.min(to, rows) - from, columns, data.subarray(from * columns, to * columns));
}

/** Σₕ weightₕ leftᵢₕ rightⱼₕ for each list of weights, from one product. */
function pair(
  { rows, columns, data }: Matrix,
  lists: readonly Float64Array[],
  right: Matrix,
  room?: Float64Array,
): Matrix[] {
  const weighted = new Matrix(lists.length * rows, columns), out = weighted.data;
  lists.forEach((weights, list) => {
    for (let i = 0, p = 0, q = list * data.length; i < rows; i++) {
      for (let k = 0; k < columns; k++) out[q++] = data[p++] * weights[k >> 1];
    }
  });
  // Always on WebAssembly, so that every thread rounds alike.
  const all = backendFor(0).multiply(weighted, right, { transposeB: true }, room);
  return lists.map((_, list) => band(all, list * rows, (list + 1) * rows));
}

/** Rows of the series, with a slope by the log of its shape parameter, and one by the log period if there is room. */
export function seriesRows({ weights, slopes: byShape }: CosineSeries, period: number, a: Axis, b: Axis): Rows {
  const form = { terms: weights.length, period, origin: b.low[0] }, right = waves(b, form, false);
  const room = new Float64Array(2 * Math.min(BLOCK, a.low.length) * right.rows);
  let first = 0, block: Matrix[] = [], rightChange: Matrix | undefined;

  function compute(count: number, slopes: number): Matrix[] {
    const part = { low: a.low.subarray(first, first + BLOCK), high: a.high.subarray(first, first + BLOCK) };
    const left = a === b ? band(right, first, first + BLOCK) : waves(part, form, false), others = band(right, 0, count);
    const results = pair(left, slopes ? [weights, byShape] : [weights], others, room);
    if (slopes > 1) {
      results.push(...pair(left, [weights], band(rightChange ??= waves(b, form, true), 0, count)));
      addScaled(results[2].data, 1, pair(waves(part, form, true), [weights], others)[0].data);
    }
    return results;
  }

  return (i, count, values, slopes = []) => {
    const inside = i >= first && i < first + (block[0]?.rows ?? 0);
    if (!inside || count > block[0].columns || slopes.length >= block.length) {
      first = i;
      // The rows of a triangle grow by one each. Those that outgrow that get the whole width.
      block = compute(inside ? right.rows : Math.min(right.rows, count + BLOCK), slopes.length);
    }
    [values, ...slopes].forEach((out, k) => {
      const { columns, data } = block[k], from = (i - first) * columns;
      out.set(data.subarray(from, from + count));
    });
  };
}

/** Rows of a periodic kernel, with both slopes. */
export function fourierRows(series: CosineSeries, period: number, a: Axis, b: Axis): Rows {
  return tabulated(a, b, 2, (a, b) => seriesRows(series, period, a, b));
}
