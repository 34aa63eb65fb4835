import assert from "node:assert/strict";
import { InputError, Random } from "unbin";
import { alternate, LEVELS } from "../../experiments/scoreboard/job.ts";
import { layOut } from "../../experiments/scoreboard/layout.ts";
import { ungroupEach } from "../../experiments/scoreboard/library.ts";
import { runJob } from "../../experiments/scoreboard/marks.ts";
import { normalQuantile } from "../../lib/math/special.ts";
import { close } from "../support.ts";

const around = (estimate, halfWidths) => ({
  estimate,
  intervals: halfWidths.map((half) => ({ lower: estimate.map((x) => x - half), upper: estimate.map((x) => x + half) })),
});
const CASE = { name: "a", truth: [10, 20], scale: 2, peers: { far: [0, 0], near: [14, 24] } };

function run(outcomes, { cases = outcomes.map(() => CASE), standIn = false, ...rest } = {}) {
  const job = { name: "f/job", data: [], unit: "u", summary: { name: "f" }, cases: () => cases };
  return runJob({ ...job, solve: () => Promise.resolve(outcomes), ...rest }, standIn);
}

/** The table's lines, with their cells by column. */
function lines(rows, earlier?) {
  const { header, rows: cells } = layOut({ part: "all", rows }, earlier && { part: "all", rows: earlier });
  return cells.map((row) => Object.fromEntries(header.map((column, j) => [column, row[j]])));
}

Deno.test("a job's marks are those worked out by hand", async () => {
  const row = await run([around([11, 23], [0.5, 2, 4])]);
  assert.deepEqual([row.marks.error, row.marks.coverage, row.peers], [2, [0, 50, 100], { far: 15, near: 4 }]);
  // Each level has α/2 times the width, plus the mean miss.
  close(row.marks.intervalScore, (0.25 * 1 + 1.5 + 0.1 * 4 + 0.5 + 0.025 * 8) / 3, 1e-12);
  const [line] = lines([row]);
  assert.deepEqual([line["Best peer"], line.Ratio, line["80%"]], ["near", "0.50", "50"]);
});

Deno.test("honest intervals cover as stated, and score better than narrower or wider ones", async () => {
  const truth = Array.from(new Random(1).normals(20_000));
  const cases = [{ name: "normal", truth, scale: truth.length, peers: { quoted: 1 } }];
  const marksAt = async (sd) => {
    const answer = around(truth.map(() => 0), LEVELS.map((level) => sd * normalQuantile((1 + level) / 2)));
    return (await run([answer], { cases })).marks;
  };
  const honest = await marksAt(1);
  honest.coverage.forEach((held, k) => assert.ok(Math.abs(held - 100 * LEVELS[k]) < 1.5));
  for (const sd of [0.8, 1.25]) assert.ok((await marksAt(sd)).intervalScore > honest.intervalScore);
});

Deno.test("refused cases are counted, and the peers are scored without them too", async () => {
  const hard = { ...CASE, peers: { far: [0, 0], near: [1000, 1000] } };
  const row = await run([new InputError("No."), around([10, 21], [1, 1, 1])], { cases: [hard, CASE] });
  assert.deepEqual([row.refused, row.peers.near], [1, 4]);
  assert.match(lines([row])[0].Notes, /1 of 2 refused: No\./);
});

Deno.test("one bad series does not take the others with it, and an unknown option takes all", async () => {
  const table = (values) => ({ from: [0, 2, 4], to: [2, 4, 6], values });
  const [bad, good] = await ungroupEach([table([5, NaN, 5]), table([50, 60, 70])]);
  assert.ok(bad instanceof InputError);
  close(good.estimate[0] + good.estimate[1], 50, 1e-6);
  const widths = good.intervals.map(({ lower, upper }) => upper[2] - lower[2]);
  assert.ok(widths[0] < widths[1] && widths[1] < widths[2]);
  const row = await run(await ungroupEach([table([5, 6, 7])], { misspelt: true }));
  assert.match(lines([row])[0].Notes, /^unavailable: .*"misspelt"/);
  assert.ok(!row.failed);
});

Deno.test("a fault, a NaN or an answer of the wrong length fails the job", async () => {
  const rows = [
    await run([], { solve: () => Promise.reject(new TypeError("Broken")) }),
    await run([around([NaN, 1], [1, 1, 1])]),
    await run([around([1, 2, 3], [1, 1, 1])]),
  ];
  for (const row of rows) assert.match(lines([row])[0].Notes, /^FAILED/);
});

Deno.test("a summary is the geometric mean of the ratios to its peer", async () => {
  const rows = async (summary) => [
    await run([around([11, 21], [1, 1, 1])], { summary }),
    await run([around([14, 24], [1, 1, 1])], { summary }),
  ];
  assert.equal(lines(await rows({ name: "f" }))[2].Ratio, "0.50");
  assert.equal(lines(await rows({ name: "f", peer: "far" }))[2].Ratio, "0.13");
});

Deno.test("a geometric job names its worst case", async () => {
  const outcomes = [around([11, 21], [1, 1, 1]), around([19, 29], [1, 1, 1])];
  const { marks } = await run(outcomes, { geometric: true, cases: [CASE, { ...CASE, name: "b" }] });
  close(marks.error, 3, 1e-12);
  assert.deepEqual(marks.worst, { name: "b", ratio: 2.25 });
});

Deno.test("a row is worse if its error grows by over 2%, or if it is newly refused", async () => {
  const off = (by, options?) => run([around([10 + by, 20 + by], [1, 1, 1])], options);
  const earlier = [await off(1)];
  const against = (row) => lines([row], earlier)[0];
  assert.deepEqual([against(await off(1.019)).Against, against(await off(1.019)).Notes], ["1.019", ""]);
  assert.equal(against(await off(1.021)).Notes, "WORSE");
  assert.match(against(await run([new InputError("No.")])).Notes, /^WORSE; unavailable/);
  const simulated = against(await off(5, { standIn: true }));
  assert.deepEqual([simulated.Against, simulated.Notes], ["", "simulated data"]);
});

Deno.test("the two parts share nothing, and make up the whole", () => {
  const parts = ["tune", "report", "all"].map((part) => alternate([1, 2, 3, 4, 5], part));
  assert.deepEqual(parts, [[1, 3, 5], [2, 4], [1, 2, 3, 4, 5]]);
});
