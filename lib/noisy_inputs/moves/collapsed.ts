/**
 * The sampler that section 5 of Iba and Akaho proposes, with the curve integrated out. A row's input is judged by how
 * well the other rows predict its output there. Updating the Cholesky factor makes that n² a row.
 */
import { between } from "../curves/curve.ts";
import type { ExactCurve } from "../curves/exact.ts";
import { drawInput } from "../inputs.ts";
import { Line } from "./line.ts";
import { accepts, type Sweep } from "./sweep.ts";

/**
 * Removes the first row and column from Rᵀ R, and the first entry from the vector whose image under R⁻ᵀ is `white`, by
 * Givens rotations. What is left moves up one place. R is upper triangular, of order n.
 */
function dropFirst(upper: Float64Array, white: Float64Array): void {
  const n = white.length, spill = upper.slice(0, n);
  let carried = white[0];
  for (let k = 1; k < n; k++) {
    const pivot = upper[k * n + k], length = Math.sqrt(pivot * pivot + spill[k] * spill[k]);
    const cos = pivot / length, sin = spill[k] / length;
    for (let j = k, from = k * n, to = from - n - 1; j < n; j++) {
      const value = upper[from + j];
      upper[to + j] = cos * value + sin * spill[j];
      spill[j] = cos * spill[j] - sin * value;
    }
    white[k - 1] = cos * white[k] + sin * carried;
    carried = cos * carried - sin * white[k];
  }
}

/** A row's output as the others predict it, and the column that would put the row last in the factor. */
interface Forecast {
  column: Float64Array;
  residual: number;
  logDensity: number;
}

/** Takes each row in turn from the front of the factor, moves it, and puts it back at the end. */
export function collapsedSweep({ problem, state: { z }, population, axis, random }: Sweep, curve: ExactCurve): void {
  const { inputs, y } = problem, { kernel, noise, factor } = curve, n = y.length, level = curve.drawLevel(random);
  const upper = factor.lower.transpose().data, white = factor.whiten(y.map((value) => value - level));
  const line = new Line(problem, population, z, axis), point = new Float64Array(z.length);

  function forecast(i: number): Forecast {
    const row = between(kernel, z.map((values) => values.subarray(i, i + 1)), z).data, column = new Float64Array(n);
    for (let j = 0; j < n; j++) column[j] = row[(i + 1 + j) % n];
    let variance = row[i], error = y[i] - level;
    for (let k = 0; k < n - 1; k++) {
      const value = column[k] /= upper[k * n + k];
      for (let j = k + 1; j < n - 1; j++) column[j] -= value * upper[k * n + j];
      variance -= value * value;
      error -= value * white[k];
    }
    const sd = column[n - 1] = Math.sqrt(Math.max(variance, 0) + noise[i]), residual = error / sd;
    return { column, residual, logDensity: -Math.log(sd) - residual * residual / 2 };
  }

  for (let i = 0; i < n; i++) {
    dropFirst(upper, white);
    let current = forecast(i);
    /** Moves row i to `point`, or leaves it. `gain` gives the log ratio of all but the output's density. */
    const attempt = (gain: () => number): void => {
      const before = z.map((values) => values[i]);
      z.forEach((values, a) => values[i] = point[a]);
      const next = forecast(i);
      if (accepts(next.logDensity - current.logDensity + gain(), random)) current = next;
      else z.forEach((values, a) => values[i] = before[a]);
    };
    if (line.error[i]) {
      z.forEach((values, a) => point[a] = values[i]);
      const energy = line.energy(i, point[axis]);
      point[axis] += line.step(i, noise[i], random);
      attempt(() => energy - line.energy(i, point[axis]));
    }
    if (inputs.error.some((errors) => errors[i])) {
      const density = population.logDensity(i, z, i);
      drawInput(inputs, i, point, random);
      attempt(() => population.logDensity(i, z, i) - density);
    }
    for (let k = 0; k < n; k++) upper[k * n + n - 1] = current.column[k];
    white[n - 1] = current.residual;
  }
}
