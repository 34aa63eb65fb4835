import assert from "node:assert/strict";
import { at, fit, gp, interval, matern12, matern32, matern52, mean, Random, total, union } from "unbin";
import { close, times } from "../support.ts";
import { agreesWithDense } from "./solvers.ts";

Deno.test("the state-space solver is the dense one, on shuffled points, totals and means with gaps", () => {
  const random = new Random(1);
  let x = 0;
  const ordered = times(110, (i) => {
    const from = x += i % 4 ? 0 : random.uniform(0, 2);
    return i % 5 ? [total, mean][i % 2](interval(from, x += 10 ** random.uniform(-3, 0.5))) : at(x);
  });
  const data = Array.from(random.permutation(110), (i) => ordered[i]),
    values = data.map(({ mass }) => mass * random.normal(1));
  const questions = [
    ...times(12, (i) => {
      const from = random.uniform(-3, x + 3);
      return i % 3 ? total(interval(from, from + 10 ** random.uniform(-2, 1.3))) : at(from);
    }),
    ...ordered.slice(0, 6),
    at(-2),
    at(x),
    total(interval(-5, x + 5)),
    mean(union([interval(3, 4), interval(9, 12)])),
    mean(union([interval(20, 24), interval(5, 21)])),
  ];
  const noise = data.map(({ mass }) => mass * mass * random.uniform(0.01, 0.3));
  for (const kernel of [matern12, matern32, matern52]) {
    for (const lengthscale of [0.3, 25]) {
      agreesWithDense("state space", kernel({ variance: 2, lengthscale }), { data, values, noise, questions });
    }
  }
  const pairs = times(100, (i) => total(union([interval(3 * i, 3 * i + 0.5), interval(3 * i + 1, 3 * i + 2.5)])));
  agreesWithDense("state space", matern52({ lengthscale: 4 }), {
    data: pairs,
    values: random.normals(100),
    noise: 0.1,
    questions,
  });
});

Deno.test("both solvers fit alike, and overlapping bins fall back to the dense one", async () => {
  const random = new Random(2), bins = times(150, (i) => total(interval(i * 0.1, i * 0.1 + 0.1)));
  const values = gp(matern32()).sample(bins, { random }).data.map((value) => value + random.normal(0, 0.01));
  const [fast, dense] = await Promise.all(
    ["auto", "dense"].map((solver) => fit(gp(matern32(), { solver }), bins, values)),
  );
  assert.equal(fast.report.solver, "state space");
  close(Object.values(fast.hyperparameters), Object.values(dense.hyperparameters), 2e-3);
  assert.equal(fast.condition([total(interval(0, 1))], [0], { noise: 1 }).report.solver, "dense");
});
