import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import { agree, bestOf, python } from "../../bench/harness/mod.ts";
import { describeRow } from "../../bench/harness/rows.ts";

async function bench(...args) {
  const { code, stdout, stderr } = await new Deno.Command(Deno.execPath(), {
    args: ["run", "-A", fileURLToPath(import.meta.resolve("./harness_cases/_main.ts")), ...args],
    env: { OPENBLAS_CORETYPE: "Haswell", OPENBLAS_L2_SIZE: "512", OPENBLAS_NUM_THREADS: "9" },
  }).output();
  return { code, out: new TextDecoder().decode(stdout), error: new TextDecoder().decode(stderr) };
}

Deno.test("each case runs in a clean process, and one that disagrees fails without losing the others", async () => {
  const { code, out, error } = await bench();
  assert.equal(code, 1);
  assert.match(error, /answers disagree/);
  assert.match(out, /disagrees +\| FAILED/);
  assert.match(out, /Holds 200 MB +\| unset unset 2 /);
  assert.match(out, /Peak memory +\| [2-4]\d\d MB .* at most 150 MB +\| NO/);
  assert.match(out, /\d+ cores/);
});

Deno.test("cases can be listed, and an unknown one is input to correct", async () => {
  assert.equal((await bench("--list")).out, "disagrees  Wrong answer\nhungry     Holds 200 MB\n");
  const { code, error } = await bench("hungary");
  assert.equal(code, 2);
  assert.match(error, /Choose one of: disagrees, hungry/);
});

Deno.test("a target is met or missed on the right side of its bound", () => {
  const met = (target, peer = { name: "Peer", figure: 100 }) => describeRow({ what: "Fit", ours: 20, peer, target })[6];
  assert.deepEqual([met({ timesFaster: 5 }), met({ timesFaster: 6 })], ["yes", "NO"]);
  assert.deepEqual([met({ withinTimes: 0.3 }), met({ withinTimes: 0.1 })], ["yes", "NO"]);
  assert.deepEqual([met({ atMost: 20 }), met({ atMost: 19 })], ["yes", "NO"]);
  assert.deepEqual([met({ atLeast: 20 }), met({ atLeast: 21 })], ["yes", "NO"]);
  assert.equal(met({ timesFaster: 5 }, { name: "Peer", skipped: "absent" }), "unknown");
  assert.throws(() => met({ faster: 5 }), /Give atMost/);
});

Deno.test("a row shows its ratio, and does not claim an agreement that was not checked", () => {
  const row = { what: "Fit", ours: 4000, peer: { name: "Peer", figure: 21_000 } };
  assert.deepEqual(describeRow(row), ["Fit", "4,000 ms", "Peer", "21 s", "5.25", "", "", "not checked"]);
  assert.equal(describeRow({ ...row, agreement: agree([0, 10], [1e-6, 10], { relative: 1e-6 }) })[7], "to 1e-7");
  assert.throws(() => describeRow({ what: "Fit", ours: NaN }), /Fit/);
});

Deno.test("answers that are far apart, missing or not numbers never agree", () => {
  for (const [ours, theirs] of [[[1, 2], [1, 2.2]], [[1], [1, 1]], [[], []], [NaN, NaN], [1, undefined], [1, 0]]) {
    assert.throws(() => agree(ours, theirs, { relative: 0.01 }), /disagree/);
  }
});

Deno.test("bestOf gives the shortest time and the last result", async () => {
  const ticks = [0, 9, 10, 13, 20, 27];
  let runs = 0;
  performance.now = () => ticks.shift();
  try {
    assert.deepEqual(await bestOf(3, () => ++runs), { ms: 3, result: 3 });
  } finally {
    delete performance.now;
  }
});

const script = new URL("./harness_cases/total.py", import.meta.url);
const answer = await python(script, { values: Float64Array.of(1.5, 2) }, { needs: [] });

Deno.test(
  "a Python peer exchanges JSON, and its failure is an error",
  { ignore: Boolean(answer.skipped) },
  async () => {
    assert.deepEqual(answer, { output: { total: 3.5 } });
    await assert.rejects(python(script, {}, { needs: [] }), /KeyError/);
  },
);

Deno.test("a peer that cannot run is skipped with the reason", async () => {
  assert.match((await python(script, {}, { needs: ["absent_module"] })).skipped, /absent_module|not installed/);
});
