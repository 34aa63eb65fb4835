// What `areal` makes of side information, on simulated maps.
import assert from "node:assert/strict";
import { areal, box, modelFromJSON, Random, total } from "unbin";
import { sum } from "../../lib/math/statistics.ts";
import { close, rejects, times } from "../support.ts";
import { covered, error, squares, tracts } from "./support.ts";

const MAP = tracts(6, new Random(1));
const { zones, parent } = MAP;
const AREAS = zones.map(({ volume }) => volume);
const scattered = (means, sd, random) => means.map((mean) => random.poisson(mean * Math.exp(random.normal(0, sd))));

Deno.test("the totals tell whether small zones are dense", async () => {
  for (const sizes of [zones.map(() => 1), AREAS]) {
    const truth = scattered(sizes.map((size) => 900 * size), 0.2, new Random(2));
    const result = await areal(MAP.source(truth), { zones });
    assert.ok(error(result.estimate, truth) < 1.15 * error(MAP.shared(truth, sizes), truth));
    assert.ok(covered(result, truth) > 0.88);
  }
});

Deno.test("the fragments of a grid are not taken for dense zones", async () => {
  // The sources are all alike, so only the look of the targets can decide.
  const edges = [0, 0.1, 1.1, 2.1, 3.1, 4.1, 5.1, 6.1, 7.1, 8];
  const cut = times(81, (k) => [k % 9, Math.floor(k / 9)])
    .map(([i, j]) => box([edges[i], edges[j]], [edges[i + 1], edges[j + 1]]));
  const { estimate } = await areal({ zones: [box([0, 0], [8, 8])], values: [64_000] }, { zones: cut });
  close(estimate, cut.map(({ volume }) => 1000 * volume), 1);
});

Deno.test("effects are found with their intervals, and noise among the covariates costs little", async () => {
  const random = new Random(3);
  const weight = zones.map(() => 3000 * Math.exp(random.normal(0, 0.4)));
  const rooms = zones.map(() => random.normal(6, 2));
  const use = zones.map(() => random.uniform() < 0.4 ? "flats" : "houses");
  const means = weight.map((own, t) => 0.05 * own * Math.exp(0.25 * rooms[t] - (use[t] === "flats" ? 0.8 : 0)));
  const truth = scattered(means, 0.1, random);
  const noise = Object.fromEntries(times(10, (k) => [`noise ${k}`, random.normals(zones.length)]));
  const fit = (covariates) => areal(MAP.source(truth), { zones, weight, covariates });
  const [plain, noisy] = [await fit({ rooms, use }), await fit({ rooms, use, ...noise })];
  const { figures } = plain.effects;
  assert.ok(figures.rooms.lower < 0.25 && figures.rooms.upper > 0.25 && figures.rooms.lower > 0.1);
  close(figures["use = houses"].estimate - figures["use = flats"].estimate, 0.8, 0.25);
  assert.ok(error(plain.estimate, truth) < 0.35 * error(MAP.shared(truth, weight), truth));
  assert.ok(error(noisy.estimate, truth) < 0.4 * error(MAP.shared(truth, weight), truth));
  close(MAP.totals(Array.from(noisy.estimate)), MAP.totals(truth), 1e-6);

  // Neither a covariate's units nor the weights' matter, and the saved model gives the same counts.
  const rescaled = await areal(MAP.source(truth), {
    zones,
    weight: weight.map((own) => own / 1000),
    covariates: { rooms: rooms.map((own) => 10 * own + 5), use },
  });
  close(rescaled.estimate, plain.estimate, 1e-3);
  close(rescaled.effects.figures.rooms.estimate, figures.rooms.estimate / 10, 1e-6);
  const saved = modelFromJSON(JSON.stringify(plain.model));
  close(saved.predict([total(zones[7])], { realised: true }).mean, [plain.estimate[7]], 0.5);
});

Deno.test("covariates serve means, shares and rates, and may have gaps", async () => {
  const random = new Random(4);
  const grid = squares(12, 1);
  const x = grid.map(() => random.normal());
  const blocks = (cells) => times(36, (i) => sum(cells.filter((_, k) => (k % 12 >> 1) + 6 * Math.floor(k / 24) === i)));
  const cases = [
    [{ kind: "mean" }, (z) => 20 + 0.6 * z, 4],
    [{ kind: "share" }, (z) => 1 / (1 + Math.exp(1 - 0.6 * z)), 4],
    [{ kind: "count" }, (z) => random.poisson(500 * Math.exp(0.6 * z)), 1, Array(36).fill(40_000)],
  ];
  for (const [options, valueOf, divisor, exposure] of cases) {
    const values = blocks(x.map(valueOf)).map((own) => own / divisor);
    const covariates = { x: x.with(5, null), same: x.map(() => 1) };
    const { effects, notes } = await areal(
      { zones: squares(6, 2), values, exposure },
      { zones: grid, covariates },
      options,
    );
    close(effects.figures.x.estimate, 0.6, 0.08);
    assert.match(notes.join(" "), /"x" is taken at its mean where it is missing: 6\..*"same" does not vary/);
  }
});

Deno.test("weights that miss one source, or say nothing, do no harm", async () => {
  const random = new Random(5);
  const weight = zones.map(() => Math.exp(random.normal(5, 0.8)));
  const truth = scattered(weight.map((own) => 3 * own), 0.05, random);
  const elsewhere = (values) => Array.from(values).filter((_, t) => parent[t] !== 8);
  const whole = await areal(MAP.source(truth), { zones, weight });
  for (const factor of [0, 1e-3]) {
    const gap = await areal(MAP.source(truth), {
      zones,
      weight: weight.map((own, t) => parent[t] === 8 ? factor * own : own),
    });
    assert.ok(error(elsewhere(gap.estimate), elsewhere(whole.estimate)) < 0.02);
  }
  const forest = scattered(AREAS.map((area) => 5000 * area), 0.05, random);
  const useless = await areal(MAP.source(forest), { zones, weight });
  close(useless.power, 0, 0.1);
  assert.ok(error(useless.estimate, forest) < 0.08);
});

Deno.test("a weight map is asked once, and weighs the pieces of a target that straddles two sources", async () => {
  let calls = 0;
  // All the weight lies between x = 1 and x = 2, and east of x = 3.
  const within = ({ low: [from], high: [to] }, west, east) => Math.max(0, Math.min(to, east) - Math.max(from, west));
  const weightMap = {
    totalsOver: (cells) =>
      Promise.resolve(Float64Array.from(cells, (cell) => (calls++, within(cell, 1, 2) + within(cell, 3, 4)))),
  };
  const source = { zones: [box([0, 0], [2, 1]), box([2, 0], [4, 1])], values: { a: [500, 600], b: [50, 60] } };
  const { a, b } = await areal(source, { zones: [box([0, 0], [1, 1]), box([1, 0], [3, 1]), box([3, 0], [4, 1])] }, {
    weightMap,
  });
  close([...a.estimate, ...b.estimate], [0, 500, 600, 0, 50, 60], 1);
  assert.equal(calls, 4);
  await rejects(areal(source, { zones, weight: 1 }, { weightMap }), /both a `weightMap` and a weight/);
});

Deno.test("named values give what each gives alone, under one bar of progress", async () => {
  const people = MAP.source(scattered(zones.map(() => 300), 0.3, new Random(6)));
  const values = { people: people.values, cars: people.values.map((own) => Math.round(own / 3)).with(4, null) };
  const shares = [];
  const onProgress = (done, all) => shares.push(done / all);
  const both = await areal({ ...people, values, sd: { cars: 10 } }, { zones }, { onProgress });
  close(both.people.estimate, (await areal(people, { zones })).estimate, 0);
  close(both.cars.upper, (await areal({ ...people, values: values.cars, sd: 10 }, { zones })).upper, 0);
  assert.deepEqual(shares, shares.toSorted((a, b) => a - b));
  assert.equal(shares.indexOf(1), shares.length - 1);
  await rejects(areal({ ...people, values: { cars: [1] } }, { zones }), /For "cars": values has 1 entries/);
});

Deno.test("parents take the place of the overlay, and what does not fit them is named", async () => {
  const source = MAP.source(scattered(zones.map(() => 300), 0.3, new Random(7)));
  close((await areal(source, { zones, parent })).estimate, (await areal(source, { zones })).estimate, 1e-6);
  const three = {
    zones: times(3, (i) => box([2 * i, 0], [2 * i + 2, 1])),
    values: [100, 200, 300],
    ids: ["a", "b", "c"],
  };
  const halves = { zones: [box([0, 0], [1, 1]), box([2, 0], [4, 1])], parent: ["a", "b"] };
  const { estimate, uncovered, notes } = await areal(three, halves);
  close([...estimate, uncovered], [100, 200, 0.5], 1e-9);
  assert.match(notes[0], /get their whole value: a\./);
  const weighed = await areal({ ...three, weight: [40, 80, 120] }, { ...halves, weight: [10, 80] });
  close(weighed.estimate, [25, 200], 0.5);
  assert.match((await areal(three, { ...halves, parent: ["c", "b"] })).notes[0], /away from their `parent`.*: 1\./);
  await rejects(areal(three, { ...halves, parent: ["a", "z"] }), /`parent` has "z", but no source/);
});

Deno.test("shares stay in bounds and keep their sources, even at the bounds", async () => {
  const random = new Random(8);
  const sources = squares(3, 2);
  const fine = squares(6, 1);
  const blocks = (cells) => times(9, (i) => sum(cells.filter((_, k) => (k % 6 >> 1) + 3 * Math.floor(k / 12) === i)));
  for (let trial = 0; trial < 6; trial++) {
    const exposure = trial % 2 ? times(9, () => 1 + random.poisson(40)) : undefined;
    const shares = times(9, () => Math.min(Math.max(random.uniform(-0.3, 1.3), 0), 1));
    const values = exposure ? shares.map((share, i) => Math.round(share * exposure[i])) : shares;
    const result = await areal({ zones: sources, values, exposure }, { zones: fine }, { kind: "share" });
    const all = [...result.lower, ...result.upper, ...result.sample({ count: 5 }).data];
    assert.ok(all.every((share) => share >= 0 && share <= 1));
    close(blocks(result.estimate.map((share, t) => share * (result.exposure?.[t] ?? 1 / 4))), values, 1e-5);
  }
});

Deno.test("a source with no exposure leaves the other rates as they would be without it", async () => {
  const sources = times(4, (i) => box([i, 0], [i + 1, 1]));
  const source = { zones: sources, values: [20, 0, 30, 10], exposure: [1000, 0, 1000, null] };
  const { estimate, lower, upper, notes } = await areal(source, { zones: [...sources, box([0, 0], [2, 1])] });
  close([estimate[0], estimate[2], estimate[4]], [0.02, 0.03, 0.02], 1e-9);
  assert.ok(lower[1] < 0.015 && upper[1] > 0.035);
  assert.match(notes.join(" "), /Missing exposures.*: 4\..*no exposure tell nothing.*: 2\./);
  await rejects(areal({ ...source, values: Array(4).fill(null) }, { grid: 1 }), /missing for every zone/);
});
