import assert from "node:assert/strict";
import { at, gp, Random } from "unbin";
import { leaveOneOutErrors } from "../../experiments/measurement_error/baseline.ts";
import { kernelOf, simulate, TARGETS } from "../../experiments/measurement_error/paper.ts";
import { crossValidate } from "../../experiments/measurement_error/validation.ts";
import { close } from "../support.ts";

const { x, y } = simulate(TARGETS.sign, new Random(1), { rows: 12 });

Deno.test("the baseline's closed-form leave-one-out error is that of refitting without each row", () => {
  const prior = gp(kernelOf({ lambda: 1.7, beta: 0.4 })), points = x.map((point) => at(point));
  close(prior.covariance([at(0)], [at(2)]).get(0, 0), 1.7 * Math.exp(-1.6), 1e-14);
  const misses = y.map((value, i) =>
    value - prior.condition(points.toSpliced(i, 1), y.toSpliced(i, 1), { noise: 0.01 }).predictMean([points[i]])[0]
  );
  close(leaveOneOutErrors({ x, y }, 0.4, [1.7])[0], misses.reduce((sum, miss) => sum + miss * miss, 0), 1e-9);
});

Deno.test("cross-validation of the sampler never sees the output that it holds out", () => {
  const protocol = { lambda: 1, beta: 1, sampler: "basis", cycles: 5 };
  const [low, high] = [-100, 100].map((value) =>
    crossValidate({ x, y: y.with(3, value), sets: [[3]] }, protocol, new Random())
  );
  assert.ok(low !== high);
  close(Math.sqrt(low) + Math.sqrt(high), 200, 1e-9);
});
