/** Periodic kernels along one axis, from their cosine series. A mean over an interval multiplies each wave by a sinc. */
import type { Axis } from "../../regions/design.ts";
import { checkSize } from "../../linalg/matrix.ts";
import type { Rows } from "../kernel.ts";
import { tabulated } from "./sharing.ts";

/** k(r) = Σₕ weights[h] cos(2πhr / period). `slopes` are the weights' derivatives by the log of a shape parameter. */
export interface CosineSeries {
  weights: Float64Array;
  slopes: Float64Array;
}

/** Each interval's mean cosine and sine of every frequency, and their derivatives by the log period. */
function waves({ low, high }: Axis, terms: number, period: number, origin: number): [Float64Array, Float64Array] {
  checkSize(low.length, 4 * terms);
  const means = new Float64Array(2 * terms * low.length), changes = new Float64Array(means.length);
  for (let j = 0, p = 0; j < low.length; j++) {
    const turns = ((low[j] - origin) + (high[j] - origin)) / 2 / period;
    for (let h = 0; h < terms; h++, p += 2) {
      const phase = 2 * Math.PI * h * (turns % 1), cos = Math.cos(phase), sin = Math.sin(phase);
      const spread = Math.PI * h * (high[j] - low[j]) / period, sinc = spread ? Math.sin(spread) / spread : 1;
      const widening = sinc - Math.cos(spread), turning = 2 * Math.PI * h * turns * sinc;
      means[p] = cos * sinc;
      means[p + 1] = sin * sinc;
      changes[p] = cos * widening + sin * turning;
      changes[p + 1] = sin * widening - cos * turning;
    }
  }
  return [means, changes];
}

/** Rows of the series, with two slopes: by the log of its shape parameter, and by the log period. */
export function fourierRows({ weights, slopes: byShape }: CosineSeries, period: number, a: Axis, b: Axis): Rows {
  return tabulated(a, b, 2, (a, b) => {
    const length = 2 * weights.length;
    const [left, leftChange] = waves(a, weights.length, period, b.low[0]);
    const [right, rightChange] = a === b ? [left, leftChange] : waves(b, weights.length, period, b.low[0]);
    return (i, count, values, slopes) => {
      for (let j = 0; j < count; j++) {
        let value = 0, shape = 0, stretch = 0;
        for (let k = 0, p = i * length, q = j * length; k < length; k++, p++, q++) {
          value += weights[k >> 1] * left[p] * right[q];
          if (!slopes) continue;
          shape += byShape[k >> 1] * left[p] * right[q];
          stretch += weights[k >> 1] * (leftChange[p] * right[q] + left[p] * rightChange[q]);
        }
        values[j] = value;
        if (slopes) [slopes[0][j], slopes[1][j]] = [shape, stretch];
      }
    };
  });
}
