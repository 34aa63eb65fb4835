import assert from "node:assert/strict";
import { at, binomial, box, chart, eq, gp, interval, linspace, matern32, mean, plot, Random, total } from "unbin";
import { relabel } from "../../lib/display/relabel.ts";
import { panels } from "../../lib/display/panels.ts";

const bins = [0, 10, 20, 30].map((age) => total(interval(age, age + 10)));
const people = [15, 16, 112, 50];
const fitted = (kernel, values = people) =>
  gp(kernel({ variance: 30, lengthscale: 8 })).condition(bins, values, { noise: 4 });
const posterior = fitted(eq);

const traces = (figure, name) => figure.toJSON().data.filter((trace) => trace.name === name);
const legend = (figure) => figure.toJSON().data.filter((trace) => trace.showlegend).map((trace) => trace.name);
const near = (ours, theirs) => {
  assert.equal(ours.length, theirs.length);
  ours.forEach((value, i) => assert.ok(Math.abs(value - theirs[i]) < 1e-9, `${value} is not ${theirs[i]}`));
};

Deno.test("a prediction is a curve in order, steps per unit, a map, or else one marker each", () => {
  const x = linspace(0, 40, 21);
  const [curve] = traces(plot(posterior.predict(x.toReversed().map((age) => at(age)))), "Predicted mean");
  near(curve.x, x);
  near(curve.y, posterior.predictMean(x.map((age) => at(age))));

  const [steps] = traces(plot(posterior.predict([total(interval(5, 20)), total(interval(0, 5))])), "Predicted mean");
  assert.deepEqual(steps.x, [0, 5, 5, 20]);
  near([steps.y[0], steps.y[2]], posterior.predictMean([mean(interval(0, 5)), mean(interval(5, 20))]));

  const mixed = posterior.predict([at(3), total(interval(0, 40))]);
  assert.deepEqual(traces(plot(mixed), "95% interval")[0].y.slice(3, 5), [mixed.lower[1], mixed.upper[1]]);

  const plane = gp(eq()).condition([at([0, 2])], [1], { noise: 0.1 });
  const grid = [0, 1, 2].flatMap((u) => [2, 0].map((v) => at([u, v])));
  near([plot(plane.predict(grid)).toJSON().data[0].z[1][0]], [1 / 1.1]);
  assert.throws(() => plot(posterior.predict([])), /InputError/);
});

Deno.test("a prior shows its band and the same draws each time", () => {
  const prior = gp(eq({ variance: 4, lengthscale: 5 }), { mean: 3 });
  const figure = plot(prior);
  assert.ok(Math.abs(traces(figure, "95% interval")[0].y[0] - (3 + 2 * 1.959964)) < 1e-5);
  assert.equal(traces(figure, "Draws").length, 3);
  assert.deepEqual(plot(prior).toJSON(), figure.toJSON());
  assert.notDeepEqual(plot(prior, { random: new Random(1) }).toJSON(), figure.toJSON());
  assert.equal(plot(prior, { over: box([0, 0], [1, 1]) }).toJSON().data[0].type, "heatmap");
  assert.throws(() => plot(prior, { draws: 1000 }), /at most 100/);
});

Deno.test("draws are shown at their measurements", () => {
  assert.equal(traces(plot(posterior, { draws: 7 }), "Draws").length, 7);
  const points = linspace(0, 40, 11).map((age) => at(age));
  const draws = posterior.sample(points, { count: 2, random: new Random(0) });
  const [second] = traces(plot(draws, { at: points }), "Draw 2");
  near(second.y, draws.row(1));
  assert.equal(second.x.at(-1), 40);
  assert.throws(() => plot(draws, { at: bins }), /4 measurements, and each draw has 11/);
});

Deno.test("a leave-one-out residual is that of a fit without the observation", () => {
  const others = gp(posterior.kernel).condition(bins.slice(1), people.slice(1), { noise: 4 });
  const { mean, sd } = others.predict([bins[0]], { noise: 4 });
  const residuals = traces(plot(posterior.leaveOneOut()), "Observation")[1];
  near([residuals.x[0], residuals.y[0]], [5, (people[0] - mean[0]) / sd[0]]);
});

Deno.test("several fits share one chart, which shows their common data once", () => {
  const together = plot({ EQ: posterior, Matérn: fitted(matern32) });
  assert.deepEqual(legend(together), [
    "Observed bins (total ÷ width)",
    "EQ: 95% interval",
    "Matérn: 95% interval",
    "EQ",
    "Matérn",
  ]);
  assert.deepEqual(traces(together, "Matérn")[0].y, traces(plot(fitted(matern32)), "Posterior mean")[0].y);
  assert.notEqual(traces(together, "EQ")[0].line.color, traces(together, "Matérn")[0].line.color);
  assert.equal(traces(plot([gp(eq()), posterior]), "Fit 1")[0].x.at(-1), 40);
  assert.ok(legend(plot([posterior, fitted(eq, [1, 2, 3, 4])])).includes("Fit 2: Observed bins (total ÷ width)"));

  const apart = plot({ Curve: posterior, Answers: posterior.predict([at(3), bins[0]]) });
  assert.deepEqual(apart.toJSON().layout.meta.panels, ["Curve", "Answers"]);
  assert.throws(() => plot([posterior, posterior.leaveOneOut()]), /"Fit 2" has several panels/);
  assert.throws(() => plot({ EQ: 3 }), /plot was given 3/);
});

Deno.test("successes are drawn as proportions of their trials", () => {
  const prior = gp(eq({ lengthscale: 10 }), { link: "logit" });
  for (const measurements of [bins, bins.map(({ region }) => mean(region)), [0, 1, 2, 3].map((x) => at(x))]) {
    const figure = plot(
      prior.condition(measurements, [5, 10, 30, 8], { likelihood: binomial({ trials: [50, 40, 60, 8] }) }),
    );
    near(traces(figure, "Observed proportions").at(-1).y, [0.1, 0.25, 0.5, 1]);
    assert.equal(figure.toJSON().layout.yaxis.title.text, "Proportion");
  }
});

Deno.test("classes get flat colours and their names", () => {
  const map = (z) =>
    chart({}, [{ kind: "heatmap", name: "Sky", x: [0, 1], y: [0], z: [z], classes: ["Clear", "Cloud"] }]);
  const { colorscale, colorbar } = map([0, 1]).toJSON().layout.coloraxis;
  assert.deepEqual(colorscale.map(([edge]) => edge), [0, 0.5, 0.5, 1]);
  assert.equal(new Set(colorscale.map(([, colour]) => colour)).size, 2);
  assert.deepEqual(colorbar.ticktext, ["Clear", "Cloud"]);
  for (const stray of [-1, 0.5, 2]) assert.throws(() => map([0, stray]), /Number the classes from 0/);
});

Deno.test("a new label replaces the first panel's wherever that stands, and stays text", () => {
  const charts = ["Mean", "Rows"].map((y) => chart({ x: "x", y }, [{ kind: "line", name: y, x: [0, 1], y: [0, 1] }]));
  const { layout } = relabel(panels(charts), { xLabel: "Age <5", yLabel: "Income" }).toJSON();
  const titles = ["xaxis", "xaxis2", "yaxis", "yaxis2"].map((key) => layout[key].title.text);
  assert.deepEqual(titles, ["Age &lt;5", "Age &lt;5", "Income", "Rows"]);
});
