import { at, eq, gp, interval, mean, periodic, Random, total, union } from "unbin";
import { contract, covariance } from "../../lib/kernels/covariance.ts";
import { Matrix } from "../../lib/linalg/mod.ts";
import { designOf } from "../../lib/regions/design.ts";
import { close, times } from "../support.ts";

const random = new Random(1);
const span = () => {
  const from = random.uniform(1000, 1020);
  return interval(from, from + 10 ** random.uniform(-6, 1));
};
const items = times(90, (i) => [mean, ({ low }) => at(low), (part) => mean(union([part, span()]))][i % 3](span()));

Deno.test("a large matrix, which comes from a series in blocks, has the rows that the closed forms give", () => {
  for (const kernel of [0.3, 3, 1e4].map((lengthscale) => eq({ lengthscale })).concat(periodic({ period: 7 }))) {
    const prior = gp(kernel), whole = prior.covariance(items), cross = prior.covariance(items, items.slice());
    items.forEach((item, i) => {
      for (const matrix of [whole, cross]) close(matrix.row(i), prior.covariance([item], items).data, 1e-11);
    });
  }
});

Deno.test("its slopes match differences", () => {
  const design = designOf(times(90, () => total(span())), "bins"), x = random.normals(90);
  const weights = Matrix.of(90, 90, (i, j) => x[i] * x[j]);
  for (const kernel of [eq({ lengthscale: 2 }), periodic({ period: 7 })]) {
    const values = kernel.parameters.map(({ value }) => value);
    const moved = (k, step) =>
      covariance(kernel.with(values.with(k, values[k] * Math.exp(step))), design).data
        .reduce((sum, value, p) => sum + value * weights.data[p], 0);
    close(
      contract(kernel, design, design, weights),
      values.map((_, k) => (moved(k, 1e-6) - moved(k, -1e-6)) / 2e-6),
      1e-4,
    );
  }
});
