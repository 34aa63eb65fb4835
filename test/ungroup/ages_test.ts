// Every population here is simulated.
import assert from "node:assert/strict";
import { Random, ungroup } from "unbin";
import { average, sum } from "../../lib/math/statistics.ts";
import { close, rejects, times } from "../support.ts";
import { banded, coverage, error, even, fold, openFrom, THREADS } from "./support.ts";

const AGE = { variable: "age" };
/** Gompertz's law, which is not the law that the priors use. */
const hazard = (age, mode) => 0.1 * Math.exp(0.1 * (age - mode));
const survival = (age, mode) => Math.exp(-10 * hazard(age, mode));

/** Sixty ages in each of some years, with cohorts of uneven size. */
function population(random, years, change = () => 1) {
  const births = times(years + 60, (c) => 1e5 * Math.exp(0.2 * Math.sin(c / 5) + random.normal(0, 0.06)));
  return times(
    years,
    (t) =>
      times(
        60,
        (age) => Math.round(births[t + 60 - age] * survival(age, 80) * change(age, t) * random.normal(1, 0.001)),
      ),
  );
}
const dated = (rows, width) => rows.map((row, t) => ({ period: 2000 + t, ...banded(row, width) }));

Deno.test("years together reveal the cohorts, keep every table, and are covered", async () => {
  const truth = population(new Random(1), 12);
  const result = await ungroup(dated(truth, 5), AGE);
  const alone = await ungroup(banded(truth[6], 5), AGE);
  assert.ok(error(result.select({ period: 2006 }).estimate, truth[6]) < 0.6 * error(alone.estimate, truth[6]));
  assert.ok(coverage(result, truth.flat()) > 0.85);
  for (const values of [result.estimate, result.sample().data]) close(fold(values, 5), fold(truth.flat(), 5), 1e-4);
  assert.deepEqual(result.tabulate().columns, ["period", "from", "to", "estimate", "lower", "upper"]);
  assert.ok("births" in result.model.terms);
});

Deno.test("one year in single ages informs the others, and years between tables are filled in", async () => {
  const truth = population(new Random(2), 11);
  const tables = [{ period: 2000, ...even(truth[0], 1) }, dated(truth, 10)[4], dated(truth, 5)[10]];
  const result = await ungroup(tables, { ...AGE, periods: [2002, 2004] });
  assert.deepEqual(result.periods, [2002, 2004]);
  for (const t of [2, 4]) {
    const { estimate, lower, upper } = result.select({ period: 2000 + t });
    assert.ok(error(estimate.slice(5), truth[t].slice(5)) < 0.015 && coverage({ lower, upper }, truth[t]) > 0.85);
  }
  await rejects(ungroup([tables[0], tables[0]]), /Two series have the period 2000/);
  await rejects(ungroup([tables[0], even([1, 2])]), /no `period`/);
});

Deno.test("a break in the series does not ring through the other years", async () => {
  const census = (age, t) => t < 8 ? 1 : 0.97 - 0.03 * Math.exp(-(((age - 30) / 12) ** 2));
  const [plain, broken] = [undefined, census].map((change) => population(new Random(3), 16, change));
  const errors = [];
  for (const truth of [plain, broken]) errors.push(error((await ungroup(dated(truth, 5), AGE)).estimate, truth.flat()));
  assert.ok(errors[1] < 1.15 * errors[0], String(errors));
});

Deno.test("a long run is fitted in windows, with every year once and in order", async () => {
  const truth = population(new Random(4), 34).map((row) => row.slice(0, 20));
  const result = await ungroup(dated(truth, 5).toReversed(), AGE);
  assert.deepEqual(result.periods, times(34, (t) => 2000 + t));
  close(fold(result.estimate, 5), fold(truth.flat(), 5), 1e-4);
  assert.ok(error(result.estimate, truth.flat()) < 0.03);
});

/** Districts that share their cohorts, and differ in their students. */
function districts(random, count, people = 2000) {
  const cohorts = times(60, () => Math.exp(random.normal(0, 0.08)));
  return times(count, () => {
    const [students, slope] = [random.normal(0, 0.4), random.normal(0, 0.3)];
    return times(
      60,
      (age) => random.poisson(people * cohorts[age] * Math.exp(students * (age > 17 && age < 22) + slope * age / 60)),
    );
  });
}

Deno.test("examples teach a shape, and those of another shape or of pure noise cost nothing", async () => {
  const random = new Random(5);
  const rows = districts(random, 46);
  const errorWith = async (examples) => {
    const errors = [];
    for (const truth of rows.slice(40)) {
      errors.push(
        error(
          (await ungroup(banded(truth, 5), {
            ...AGE,
            examples: examples?.map((row) => even(row, 1)),
          })).estimate,
          truth,
        ),
      );
    }
    return average(errors);
  };
  const none = await errorWith();
  assert.ok(await errorWith(rows.slice(0, 40)) < 0.35 * none);
  assert.ok(await errorWith(times(20, () => times(60, () => random.poisson(3)))) < 1.05 * none);
  assert.ok(
    await errorWith(times(5, () => times(60, (age) => random.poisson(1e4 * (2 + Math.sin(age / 2)))))) < 1.01 * none,
  );
  const { notes } = await ungroup(banded(rows[40], 5), { examples: rows.slice(0, 40).map((row) => even(row, 1)) });
  assert.match(notes.join(), /examples' shape a weight of 100%/);
});

Deno.test(
  "series add up to known sums in the estimate and in every draw, and contradictions are named",
  THREADS,
  async () => {
    const rows = districts(new Random(6), 3);
    const known = times(60, (age) => sum(rows.map((row) => row[age])));
    const tables = rows.map((row, k) => ({ group: `area ${k}`, ...banded(row, 5) }));
    const result = await ungroup(tables, { sums: even(known, 1) });
    for (const values of [result.estimate, ...result.sample({ count: 3 }).to2DArray()]) {
      close(times(60, (age) => values[age] + values[60 + age] + values[120 + age]), known, 1e-6);
      close(fold(values, 5), fold(rows.flat(), 5), 1e-6);
    }
    close(fold(result.select("area 1").sample().data, 5), tables[1].values, 1e-6);
    assert.ok(coverage(result, rows.flat()) > 0.85);
    const rounded = await ungroup(tables, { sums: even(known.map((count) => 10 * Math.round(count / 10)), 1) });
    assert.match(rounded.notes[0], /as rounding may/);
    await rejects(ungroup(tables, { sums: even(known.with(12, known[12] + 500), 1) }), /bin from 10 to 15.*add up to/);
    await rejects(ungroup(tables, { sums: even(known, 1), step: 10 }), /finer `step`/);
  },
);

Deno.test("an open band dies out as people do, in an old population and in a young one", async () => {
  for (const [mode, growth] of [[86, 0], [72, 0.02]]) {
    const truth = times(110, (age) => Math.round(1e5 * survival(age + 0.5, mode) * Math.exp(-growth * age)));
    for (const [open, most] of [[85, 0.15], [65, 0.12], [45, 0.2]]) {
      const { estimate } = await ungroup(openFrom(truth, 5, open), AGE);
      const misplaced = error(estimate.slice(open), truth.slice(open));
      assert.ok(estimate.length === 110 && misplaced < most, `${mode}, ${open}+: ${misplaced}`);
    }
  }
});

Deno.test("infants take most of the deaths under five, and life expectancy is that of the life table", async () => {
  const rate = (age) => (age < 1 ? 0.02 : 0.002 * Math.exp(-age / 2)) + 4e-4 + hazard(age + 0.5, 82);
  let alive = 1e5;
  const exposure = times(110, (age) => {
    const dying = alive * -Math.expm1(-rate(age));
    alive -= dying;
    return dying / rate(age);
  });
  const deaths = exposure.map((years, age) => Math.round(years * rate(age)));
  const table = openFrom(deaths, 5, 85);
  close((await ungroup(table, AGE)).estimate[0] / deaths[0], 1, 0.2);
  const result = await ungroup({ ...table, exposure: openFrom(exposure, 5, 85).values.map(Math.round) }, AGE);
  const { estimate, lower, upper } = result.statistics({ count: 200 }).figures["life expectancy"];
  // In a stationary population it is the years lived for each birth.
  close(estimate, sum(exposure) / 1e5, 0.15);
  assert.ok(lower < estimate && estimate < upper && upper - lower < 1);
});

Deno.test("shares stay between 0 and 1, as events, proportions or percentages", async () => {
  const bands = { from: [0, 18, 45, 65, 75], to: [18, 45, 65, 75, Infinity] };
  const [deaths, cases] = [[2, 290, 1500, 1600, 3100], [2100, 41000, 39000, 13000, 11000]];
  const risks = await ungroup({ ...bands, values: deaths, exposure: cases }, { ...AGE, kind: "share" });
  assert.ok(risks.lower.every((share) => share >= 0) && risks.upper.every((share) => share <= 1));
  close(sum(risks.estimate.slice(75).map((share, j) => share * risks.exposure[75 + j])), 3100, 1e-6);
  const proportions = await ungroup(even([0, 0.1, 0.9, 1, 0.98]), { kind: "share" });
  const percentages = await ungroup(even([0, 10, 90, 100, 98]), { kind: "share" });
  assert.ok(proportions.lower.every((share) => share >= 0) && proportions.upper.every((share) => share <= 1));
  close(fold(proportions.estimate, 5), [0, 0.5, 4.5, 5, 4.9], 1e-8);
  close(percentages.estimate.map((share) => share / 100), proportions.estimate, 1e-6);
  assert.ok(proportions.sample({ count: 20 }).data.every((share) => share >= 0 && share <= 1));
  await rejects(ungroup(even([10, 120]), { kind: "share" }), /from 5 to 10 is 120, which is more than all/);
});

Deno.test("percentages that happen to be whole have the intervals of those that are not", async () => {
  const bands = { from: [0, 10, 20, 30], to: [10, 20, 30, 40] };
  const [whole, near] = await Promise.all(
    [[2, 5, 12, 30], [2.01, 5.01, 12.01, 30.01]].map((values) => ungroup({ ...bands, values }, { kind: "share" })),
  );
  close(whole.upper, near.upper, 0.1);
  assert.ok(whole.upper[20] < 20);
});

Deno.test("a reference is refused for shares, and not ignored", async () => {
  const table = { from: [0, 2], to: [2, 4], values: [0.2, 0.4] };
  await rejects(ungroup(table, { kind: "share", reference: table }), /takes no `reference`/);
});

Deno.test("heaps on round ages are removed, and the total stays", async () => {
  const random = new Random(7);
  const truth = times(80, (age) => random.poisson(2e4 * Math.exp(-age / 45)));
  const reported = truth.slice();
  truth.forEach((people, age) => {
    const rounders = age > 12 && age < 78 ? random.binomial(people, 0.25) : 0;
    if (rounders === 0) return;
    reported[age] -= rounders;
    reported[5 * Math.round(age / 5)] += rounders;
  });
  const result = await ungroup(even(reported, 1), { heaped: true });
  assert.ok(error(result.estimate, truth) < 0.1 * error(reported, truth) && coverage(result, truth) > 0.85);
  close(sum(result.estimate), sum(truth), 1e-6);
  assert.ok(error((await ungroup(even(truth, 1), { heaped: true })).estimate, truth) < 0.005);
});
