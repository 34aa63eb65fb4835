/** The paper's baseline: kernel regression that ignores the errors of x, tuned by leave-one-out in closed form. */
import { at, gp, Matrix } from "unbin";
import { apply, Cholesky } from "../../lib/linalg/mod.ts";
import { linspace, sum } from "../../lib/math/statistics.ts";
import { type Data, kernelOf, type Scales, Y_ERROR } from "./paper.ts";

/** Equation 25 for each λ. With P = (K + σ²I)⁻¹, the ratio (yᵢ − ŷᵢ)/(1 − Hᵢᵢ) is (Py)ᵢ/Pᵢᵢ. */
export function leaveOneOutErrors({ x, y }: Omit<Data, "z">, beta: number, lambdas: readonly number[]): number[] {
  const unit = gp(kernelOf({ lambda: 1, beta })).covariance(x.map((point) => at(point)));
  return lambdas.map((lambda) => {
    const noisy = Matrix.of(y.length, y.length, (i, j) => lambda * unit.get(i, j) + (i === j ? Y_ERROR ** 2 : 0));
    const inverse = Cholesky.overwrite(noisy)!.inverse();
    return sum(apply(inverse, y).map((weight, i) => (weight / inverse.get(i, i)) ** 2));
  });
}

/** The regression at the best λ and β of a grid from 0.1 to 3, which in the paper has 30 values a side. */
export function kernelRegression(data: Omit<Data, "z">, points: readonly number[], side = 30): Float64Array {
  const grid = linspace(0.1, 3, side);
  let best: Scales & { error: number } = { lambda: 1, beta: 1, error: Infinity };
  for (const beta of grid) {
    leaveOneOutErrors(data, beta, grid).forEach((error, k) => {
      if (error < best.error) best = { lambda: grid[k], beta, error };
    });
  }
  return gp(kernelOf(best)).condition(data.x.map((point) => at(point)), data.y, { noise: Y_ERROR ** 2 })
    .predictMean(points.map((point) => at(point)));
}
