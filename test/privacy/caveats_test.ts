import assert from "node:assert/strict";
import * as unbin from "unbin";
import { at, chart, eq, fit, gp, plot, Random, readBins, releaseCounts, table, ungroup } from "unbin";
import { Folder } from "../cli/support.ts";
import { times } from "../support.ts";

const AGES = times(400, (i) => i % 37);
const EDGES = [0, 10, 20, 30, 40];
const BANDS = { from: EDGES.slice(0, -1), to: EDGES.slice(1) };
const PLAIN = { ...BANDS, values: [110, 110, 110, 70] };
const QUESTIONS = [at(5), at(15)];

/** Tables and figures of all that can be made from a release. */
async function madeFrom(random) {
  const release = releaseCounts(AGES, { edges: EDGES, epsilon: 1, random });
  const prior = gp(eq({ variance: 100, lengthscale: 20 }));
  const bins = await readBins(release);
  const years = await ungroup(bins);
  const csv = new Blob([table(release).csv()]);
  const piped = await ungroup(await readBins(csv));
  const sheet = await unbin.readTable(csv);
  const mixed = await ungroup([{ ...PLAIN, group: "a" }, { ...bins.series[0], group: "b" }]);
  const fitted = await release.fit(prior);
  const conditioned = prior.condition(release.measurements, release.values, { noise: release.variance });
  const whole = unbin.releaseFunction(prior, QUESTIONS, [1, 2], {
    epsilon: 1,
    delta: 1e-6,
    bounds: [0, 3],
    noise: 1,
    random,
  });
  const grid = await unbin.ungroupGrid({ rows: [0, 2], columns: EDGES, values: [release.values] }, { columns: 5 });
  const models = {
    fitted,
    conditioned,
    byArrays: await fit(prior, release.measurements, release.values, { noise: release.variance }),
    reread: prior.condition(release.measurements, sheet.numbers("count"), { noise: 1 }),
    constrained: await release.fit(prior, { nonNegative: true }),
    updated: fitted.condition([at(50)], [1], { noise: 1 }),
    joined: prior.condition([at(50)], [1], { noise: 1 }).condition(release.measurements, release.values),
    saved: unbin.modelFromJSON(JSON.stringify(unbin.modelFromJSON(JSON.stringify(fitted)))),
    savedUnfitted: unbin.modelFromJSON(JSON.stringify(conditioned)),
    refitted: await unbin.releaseFromJSON(JSON.stringify(release)).fit(prior),
  };
  const drawn = {
    ...models,
    release,
    whole,
    years,
    piped,
    mixed,
    grid,
    selected: mixed.select("b"),
    fromValues: await ungroup({ ...BANDS, values: release.values, sd: release.sd }),
    referenced: await ungroup(PLAIN, { reference: { from: years.from, to: years.to, values: years.estimate } }),
    wholeAnswers: whole.predict(QUESTIONS),
  };
  const tables = {
    ...drawn,
    bins,
    statistics: years.statistics({ count: 20 }),
    yearDraws: years.sample(),
    gridFigures: grid.derive((cells) => ({ first: cells[0] }), { count: 20 }),
    prediction: models.saved.predict(QUESTIONS),
    leaveOneOut: fitted.leaveOneOut(),
    draws: fitted.sample(QUESTIONS),
    wholeDraws: whole.sample(QUESTIONS),
  };
  const figures = Object.entries(drawn).map(([name, result]) => [name, plot(result)]);
  const line = { kind: "line", name: "Mean", x: [5, 15], y: fitted.predictMean(QUESTIONS) };
  return { tables: Object.entries(tables), figures: [...figures, ["chart", chart({}, [line])]], mixed };
}

const count = (text, part) => text.split(part).length - 1;

Deno.test("every table and figure made from a seeded release says once that it is not private", async () => {
  const { tables, figures, mixed } = await madeFrom(new Random(1));
  for (const [name, result] of tables) {
    const [header, ...rows] = table(result).csv().trim().split("\n");
    assert.ok(header.endsWith(",warning") && count(header, "warning") === 1, name);
    assert.ok(rows.every((row) => row.endsWith(",not private")), name);
    assert.equal(count(table(result).markdown(), "NOT PRIVATE"), 1, name);
  }
  for (const [name, figure] of figures) assert.equal(count(String(figure), "NOT PRIVATE"), 1, name);
  assert.doesNotMatch(table(mixed.select("a")).text(), /private/i);
});

Deno.test("nothing made from a true release is marked", async () => {
  const { tables, figures } = await madeFrom(undefined);
  for (const [name, result] of tables) assert.doesNotMatch(table(result).text(), /not private/i, name);
  for (const [name, figure] of figures) assert.doesNotMatch(String(figure), /not private/i, name);
});

Deno.test("the mark goes through a pipe into the table, the notes and the figure of ungroup", async () => {
  using folder = new Folder({ "in.csv": `age\n${AGES.join("\n")}` });
  const released = await folder.unbin(`release histogram in.csv --column age --edges ${EDGES} --epsilon 1 --seed 1`);
  const { stdout, stderr } = await folder.unbin("ungroup - --plot f.svg", { stdin: released.stdout });
  assert.match(stdout, /^from,to,estimate,lower,upper,warning\n(.*,not private\n){40}$/);
  assert.match(stderr, /NOT PRIVATE/);
  assert.match(folder.text("f.svg"), /NOT PRIVATE/);
});
