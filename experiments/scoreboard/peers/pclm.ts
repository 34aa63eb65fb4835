/** The penalised composite link model of Rizzi, Gampe and Eilers (2015), which R's ungroup fits. */
import { Cholesky, Matrix } from "../../../lib/linalg/mod.ts";
import { dot, logspace, sum } from "../../../lib/math/statistics.ts";
import { binned } from "../../ungrouping/baselines.ts";

/** The years between the knots of the cubic B-splines. */
const KNOT_STEP = 2;
/** The penalty's weights that are tried, from the smoothest curve down. */
const PENALTIES = logspace(1e5, 0.1, 13);
const MOST_STEPS = 50;
const TOLERANCE = 1e-4;

/** The four B-splines that are not zero at the middle of a year of age: the first one's index, and their values. */
function splinesAt(age: number): { first: number; values: number[] } {
  const place = (age + 0.5) / KNOT_STEP;
  const t = place % 1;
  const inner = (u: number): number => 2 / 3 - u * u + u ** 3 / 2;
  return { first: Math.floor(place), values: [(1 - t) ** 3 / 6, inner(t), inner(1 - t), t ** 3 / 6] };
}

/** Adds `weight` times the outer product of a row that is zero but for `values`, which start at `first`. */
function addOuter(matrix: Matrix, weight: number, values: number[], first: number): void {
  for (let j = 0; j < values.length; j++) {
    for (let k = 0; k < values.length; k++) {
      matrix.set(first + j, first + k, matrix.get(first + j, first + k) + weight * values[j] * values[k]);
    }
  }
}

/**
 * Counts by single year. The totals are Poisson around sums of exposure × exp(spline), whose coefficients' second
 * differences are penalised. The penalty with the least BIC is taken.
 */
export function pclm(edges: number[], totals: number[], exposure: number[] = Array(edges.at(-1)).fill(1)): number[] {
  const basis = exposure.map((_, age) => splinesAt(age));
  const size = basis.at(-1)!.first + 4;
  let coefficients: number[] = Array(size).fill(Math.log(sum(totals) / sum(exposure)));
  const fitted = (): number[] =>
    basis.map(({ first, values }, age) => exposure[age] * Math.exp(dot(values, coefficients.slice(first, first + 4))));

  /** One step of Fisher scoring. It gives the largest change, and a function for the effective dimension. */
  function improve(penalty: number): { moved: number; dimension(): number } {
    const counts = fitted();
    const means = binned(edges, counts);
    const system = new Matrix(size, size);
    const right = new Float64Array(size);
    const gradients = means.map((mean, i) => {
      const gradient: number[] = Array(size).fill(0);
      for (let age = edges[i]; age < edges[i + 1]; age++) {
        basis[age].values.forEach((value, j) => gradient[basis[age].first + j] += value * counts[age]);
      }
      const { first } = basis[edges[i]];
      addOuter(system, 1 / mean, gradient.slice(first, basis[edges[i + 1] - 1].first + 4), first);
      const working = totals[i] - mean + dot(gradient, coefficients);
      gradient.forEach((value, j) => right[j] += value * working / mean);
      return gradient;
    });
    for (let j = 0; j + 2 < size; j++) addOuter(system, penalty, [1, -2, 1], j);
    const factor = Cholesky.of(system);
    const next = Array.from(factor.solve(right));
    const moved = Math.max(...next.map((value, j) => Math.abs(value - coefficients[j])));
    coefficients = next;
    return { moved, dimension: () => sum(gradients.map((row, i) => dot(row, factor.solve(row)) / means[i])) };
  }

  const fits = PENALTIES.map((penalty) => {
    let last = improve(penalty);
    for (let step = 1; step < MOST_STEPS && last.moved > TOLERANCE; step++) last = improve(penalty);
    const counts = fitted();
    const deviances = binned(edges, counts).map((mean, i) =>
      2 * (totals[i] * Math.log(totals[i] / mean || 1) - totals[i] + mean)
    );
    return { counts, bic: sum(deviances) + Math.log(totals.length) * last.dimension() };
  });
  return fits.reduce((best, fit) => fit.bic < best.bic ? fit : best).counts;
}

/** No band that ends before this age is taken to be the end of life. */
const LIFESPAN = 110;

/** `pclm` of people or deaths. Where the bands reach the end of life, it is told that the year after holds just one. */
export function pclmOfAges(edges: number[], totals: number[]): number[] {
  const end = edges.at(-1)!;
  return end < LIFESPAN ? pclm(edges, totals) : pclm([...edges, end + 1], [...totals, 1]).slice(0, end);
}
