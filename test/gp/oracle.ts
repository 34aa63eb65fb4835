/**
 * A sampler of the exact posterior of a model with a link. It shares no code with the library but the generator: its own
 * kernel formulas at its own nodes, elliptical slice sampling (Murray, Adams and MacKay, 2010) for the whitened function,
 * and Metropolis steps for the log of each term's size.
 */
import { CholeskyDecomposition, Matrix } from "ml-matrix";
import { times } from "../support.ts";

export const matern52At = (length) => (x, y) => {
  const r = Math.sqrt(5) * Math.hypot(...[x].flat().map((own, k) => own - [y].flat()[k])) / length;
  return (1 + r + r * r / 3) * Math.exp(-r);
};
export const matern12At = (length) => (x, y) => Math.exp(-Math.abs(x - y) / length);

export const logPoisson = (count, mean) => count * Math.log(mean) - mean;
const logStudent = (z) => -4.5 * Math.log1p(z * z / 8);

/** A draw from Student's t with 8 degrees of freedom, as a term's log sd has. */
export const student = (random) => random.normal() / Math.sqrt(random.gamma(4) / 4);

/** The lower Cholesky factor of a kernel at some nodes. */
export function rootOf(kernel, nodes) {
  const covariance = nodes.map((x, i) => nodes.map((y, j) => kernel(x, y) + (i === j ? 1e-9 : 0)));
  return new CholeskyDecomposition(new Matrix(covariance)).lowerTriangularMatrix.to2DArray();
}

export function drawFrom(root, random) {
  const z = random.normals(root.length);
  return root.map((row, i) => {
    let sum = 0;
    for (let j = 0; j <= i; j++) sum += row[j] * z[j];
    return sum;
  });
}

/**
 * Draws of η at the nodes.
 *
 * @param terms Each has a `kernel`, an `sd`, and a `spread` if that is learned.
 */
export function sampleEta({ nodes, mean, terms, logLikelihood }, { count, thin = 5, random }) {
  const roots = terms.map(({ kernel }) => rootOf(kernel, nodes));
  let units = terms.map(() => nodes.map(() => 0));
  let logs = terms.map(({ sd }) => Math.log(sd));
  const etaOf = (units, logs) => {
    const eta = nodes.map(() => mean);
    units.forEach((unit, t) => {
      for (let j = 0, sd = Math.exp(logs[t]); j < eta.length; j++) eta[j] += sd * unit[j];
    });
    return eta;
  };
  let current = logLikelihood(etaOf(units, logs));
  const sweep = () => {
    const others = roots.map((root) => drawFrom(root, random));
    const level = current + Math.log(random.uniform());
    let angle = random.uniform(0, 2 * Math.PI);
    for (let low = angle - 2 * Math.PI, high = angle;; angle = random.uniform(low, high)) {
      const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
      const proposal = units.map((unit, t) => unit.map((value, j) => cos * value + sin * others[t][j]));
      const value = logLikelihood(etaOf(proposal, logs));
      if (value > level) {
        [units, current] = [proposal, value];
        break;
      }
      if (angle < 0) low = angle;
      else high = angle;
    }
    terms.forEach(({ sd, spread }, t) => {
      if (!spread) return;
      const moved = logs.with(t, logs[t] + random.normal(0, 0.4));
      const value = logLikelihood(etaOf(units, moved));
      const prior = (log) => logStudent((log - Math.log(sd)) / spread);
      if (Math.log(random.uniform()) < value - current + prior(moved[t]) - prior(logs[t])) {
        [logs, current] = [moved, value];
      }
    });
  };
  times(count, sweep);
  return times(count, () => {
    times(thin, sweep);
    return etaOf(units, logs);
  });
}
