// Geweke's test: a sweep given the data, then new data given the state, leaves the prior as it is.
import { eq, Random } from "unbin";
import { curvePriors } from "../../lib/noisy_inputs/curves/priors.ts";
import { mixing } from "../../lib/noisy_inputs/mixing.ts";
import { readProblem } from "../../lib/noisy_inputs/options.ts";
import { firstComponents } from "../../lib/noisy_inputs/population.ts";
import { firstTuning, Walker } from "../../lib/noisy_inputs/walker.ts";
import { average, variance } from "../../lib/math/statistics.ts";
import { close, times } from "../support.ts";

const N = 5, X_ERROR = 1.2, Y_ERROR = 0.1, SWEEPS = 2000;
const WATCHED = {
  "log variance": ({ values }) => Math.log(values[0]),
  "log lengthscale": ({ values }) => Math.log(values[1]),
  "log noise": ({ values }) => Math.log(values[2]),
  "an input's distance from zero": ({ z: [z] }) => Math.min(Math.abs(z[0]), 4),
  "the inputs' log variance": ({ z: [z] }) => Math.log(variance(z)),
};

/** A draw from the prior, written afresh from its description. */
function fromPrior(random) {
  const parts = times(
    4,
    () => ({ weight: random.gamma(1), mean: random.normal(), sd: (4 * random.gamma(1.5)) ** -0.5 }),
  );
  const z = Float64Array.from({ length: N }, () => {
    let rest = random.uniform() * parts.reduce((sum, { weight }) => sum + weight, 0);
    const { mean, sd } = parts.find(({ weight }) => (rest -= weight) <= 0);
    return random.normal(mean, sd);
  });
  return {
    z: [z],
    values: Float64Array.of(
      4 * Math.exp(random.normal(0, 0.5)),
      Math.exp(random.normal(0, 0.3)),
      0.2 * random.gamma(1),
    ),
  };
}

function outputs({ z: [z], values: [scale, length, noise] }, random) {
  const lower = times(N, () => []), white = random.normals(N);
  return z.map((_, i) => {
    for (let j = 0; j <= i; j++) {
      let rest = scale * Math.exp(-(((z[i] - z[j]) / length) ** 2) / 2) + (i === j ? noise + Y_ERROR ** 2 : 0);
      for (let p = 0; p < j; p++) rest -= lower[i][p] * lower[j][p];
      lower[i][j] = i === j ? Math.sqrt(rest) : rest / lower[j][j];
    }
    return lower[i].reduce((sum, value, j) => sum + value * white[j], 0);
  });
}

for (const sampler of ["basis", "collapsed"]) {
  Deno.test(`the ${sampler} sampler, learning everything, keeps the joint distribution of unknowns and data`, () => {
    const random = new Random(sampler), rows = times(N, (i) => i);
    const { problem, kernel } = readProblem(rows, rows, { xError: X_ERROR, yError: Y_ERROR, kernel: eq(), mean: 0 });
    Object.assign(problem.inputs, { middle: [0], spread: [1] });
    [[4, 0.5], [1, 0.3], [0.2, 0]].forEach(([centre, width], k) =>
      Object.assign(problem.priors[k], { centre, width, blur: 0 })
    );
    problem.offset = 0;
    const state = { ...fromPrior(random), population: firstComponents(4, 1, random) }, tuning = firstTuning(problem);
    const traces = Object.values(WATCHED).map(() => new Float64Array(SWEEPS));
    for (let s = 0; s < SWEEPS; s++) {
      problem.inputs.centre = [state.z[0].map((z) => random.normal(z, X_ERROR))];
      problem.y = outputs(state, random);
      const priorAt = curvePriors(problem, kernel, { sampler, size: 24 });
      new Walker({ problem, sampler, priorAt, random }, state).sweep(tuning, false);
      Object.values(WATCHED).forEach((statistic, q) => traces[q][s] = statistic(state));
    }
    const reference = times(4 * SWEEPS, () => fromPrior(random));
    Object.entries(WATCHED).forEach(([name, statistic], q) => {
      const wanted = reference.map(statistic), size = Math.max(50, mixing([traces[q]]).effectiveSize);
      close(
        average(traces[q]),
        average(wanted),
        4 * Math.sqrt(variance(wanted) * (1 / size + 1 / wanted.length)),
        name,
      );
    });
  });
}
