import assert from "node:assert/strict";
import { minimise } from "../../lib/math/lbfgs.ts";
import { Random } from "../../lib/math/random.ts";
import { apply, gram, Matrix } from "../../lib/linalg/mod.ts";
import { dot } from "../../lib/math/statistics.ts";
import { close } from "../support.ts";

const rosenbrock = ([x, y]) => ({
  value: 100 * (y - x * x) ** 2 + (1 - x) ** 2,
  gradient: () => Float64Array.of(-400 * x * (y - x * x) - 2 * (1 - x), 200 * (y - x * x)),
});

Deno.test("it finds the foot of Rosenbrock's valley, free or against a bound", () => {
  close(minimise(rosenbrock, [-1.2, 1], { tolerance: 1e-14 }).x, [1, 1], 1e-5);
  close(minimise(rosenbrock, [-1.2, 1], { upper: [0.5, 9], tolerance: 1e-14 }).x, [0.5, 0.25], 1e-6);
});

Deno.test("it says when it stopped short, and steps back from where the function is undefined", () => {
  assert.equal(minimise(rosenbrock, [-1.2, 1], { maxIterations: 3 }).converged, false);
  const barrier = ([x]) => ({ value: 100 * x - Math.log(x), gradient: () => Float64Array.of(100 - 1 / x) });
  close(minimise(barrier, [0.5], { tolerance: 1e-12 }).x, [0.01], 1e-7);
});

Deno.test("on random bounded quadratics it ends where the Karush–Kuhn–Tucker conditions hold", () => {
  const random = new Random(4), n = 8;
  for (let trial = 0; trial < 40; trial++) {
    const a = gram(new Matrix(n, 12, random.normals(12 * n))), b = random.normals(n).map((v) => 10 * v);
    const slope = (x) => apply(a, x).map((v, i) => v - b[i]);
    const quadratic = (x) => ({ value: dot(x, apply(a, x)) / 2 - dot(b, x), gradient: () => slope(x) });
    const { x, converged } = minimise(quadratic, random.normals(n), {
      lower: Array(n).fill(-1),
      upper: Array(n).fill(1),
      tolerance: 1e-11,
    });
    assert.ok(converged);
    close(slope(x).map((g, i) => Math.max(-1, Math.min(1, x[i] - g))), x, 1e-3);
  }
});
