/** Dasymetric mapping by regression: a Poisson model of the large zones' totals gives each small zone its weight. */
import { Cholesky, Matrix } from "../../../lib/linalg/mod.ts";
import { average, dot, sum, variance } from "../../../lib/math/statistics.ts";

/** The prior deviation of a standardised covariate's effect. */
const EFFECT_SD = 0.2;
const STEPS = 50;
/** Steps are halved, since a total over unlike zones is not log-linear in the effects. */
const DAMPING = 0.5;

/** `members` lists the small zones of each large one. It gives weight × exp(effects · covariates) for each small zone. */
export function regressionWeights(
  { members, totals }: { members: number[][]; totals: number[] },
  weight: number[],
  covariates: number[][],
): number[] {
  const standardised = covariates.map((values) => {
    const centre = average(values);
    const sd = Math.sqrt(variance(values));
    return values.map((value) => (value - centre) / sd);
  });
  const columns = [weight.map(() => 1), ...standardised];
  const effects = columns.map((_, j) => j === 0 ? Math.log(sum(totals) / sum(weight)) : 0);
  const fitted = (): number[] => weight.map((own, i) => own * Math.exp(dot(effects, columns.map((one) => one[i]))));
  for (let step = 0; step < STEPS; step++) {
    // Fisher scoring. The intercept has a flat prior.
    const amounts = fitted();
    const information = new Matrix(columns.length, columns.length);
    const gradient = effects.map((effect, j) => j === 0 ? 0 : -effect / EFFECT_SD ** 2);
    for (let j = 1; j < columns.length; j++) information.set(j, j, EFFECT_SD ** -2);
    members.forEach((zones, k) => {
      const slopes = columns.map((column) => sum(zones.map((i) => column[i] * amounts[i])));
      const mean = slopes[0];
      slopes.forEach((slope, j) => {
        gradient[j] += slope * (totals[k] / mean - 1);
        slopes.forEach((other, l) => information.set(j, l, information.get(j, l) + slope * other / mean));
      });
    });
    Cholesky.of(information).solve(gradient).forEach((change, j) => effects[j] += DAMPING * change);
  }
  return fitted();
}
