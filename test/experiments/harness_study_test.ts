import assert from "node:assert/strict";
import { join } from "node:path";
import * as fc from "fast-check";
import { Checkpoint, codeChecksum } from "../../experiments/harness/checkpoint.ts";
import { decode, encode } from "../../experiments/harness/plain_data.ts";
import { provenance } from "../../experiments/harness/provenance.ts";
import { resultsOf, runExperiment } from "../../experiments/harness/results.ts";
import { runStudy } from "../../experiments/harness/study.ts";
import { Figure, table } from "../../lib/display/mod.ts";
import { script } from "./harness_fixtures/malawi/mod.ts";
import { calls } from "./harness_fixtures/tasks.ts";

const root = import.meta.resolve("./harness_fixtures/");
const task = { module: import.meta.resolve("./harness_fixtures/tasks.ts"), name: "draw" };
const figure = new Figure({ data: [] }), numbers = table([{ x: 1 }]);

function study(run, options = {}) {
  script.run = run;
  return runStudy("malawi", { root, full: false, seed: 0, quiet: true, ...options });
}

async function inFolder(test) {
  const folder = await Deno.makeTempDir();
  await test(folder).finally(() => Deno.remove(folder, { recursive: true }));
}

Deno.test("a replicate's numbers depend on the seed, its label and its position, and on nothing else", async () => {
  const draw = async (label, count, seed = 0, spent = 0) => {
    let draws;
    await study(async (context) => {
      context.random.normals(spent);
      draws = await context.replicates(label, task, Array(count).fill(0));
    }, { seed });
    return draws.map((pair) => pair[0]);
  };
  const three = await draw("A", 3);
  assert.deepEqual((await draw("A", 5, 0, 7)).slice(0, 3), three);
  assert.equal(new Set([...three, ...await draw("B", 3), ...await draw("A", 3, 1)]).size, 9);
});

Deno.test("an interrupted run resumes with identical results, and never from other inputs", () =>
  inFolder(async (checkpoints) => {
    const attempt = async (
      { failAt = -1, items = [0, 1, 2, 3], shared = 1, settings = {}, data = false, ...options },
    ) => {
      Object.assign(calls, { count: 0, failAt });
      let results;
      await study(async (context) => {
        context.settings(settings);
        if (data) await context.data("fish", { simulated: true });
        results = await context.replicates("Draws", task, items, shared);
      }, { checkpoints, ...options });
      return { results, computed: calls.count };
    };
    const { results } = await attempt({ checkpoints: undefined });
    await assert.rejects(attempt({ failAt: 3 }), /Interrupted/);
    const path = join(checkpoints, [...Deno.readDirSync(checkpoints)][0].name);
    await Deno.truncate(path, (await Deno.stat(path)).size - 5);
    assert.deepEqual(await attempt({}), { results, computed: 2 });
    assert.deepEqual(await attempt({}), { results, computed: 0 });
    const changes = [{ seed: 1 }, { items: [0, 1, 2, 4] }, { shared: 2 }, { settings: { n: 1 } }, { data: true }];
    for (const change of changes) assert.equal((await attempt(change)).computed, 4, JSON.stringify(change));
  }));

Deno.test("a change to the code, however deep, changes the checkpoint", () =>
  inFolder(async (folder) => {
    await Deno.mkdir(join(folder, "deep"));
    const open = async (source) => {
      await Deno.writeTextFile(join(folder, "deep", "model.ts"), source);
      return new Checkpoint(folder, codeChecksum([folder]));
    };
    (await open("1")).add(0, "result");
    assert.deepEqual([(await open("2")).finished.size, (await open("1")).finished.size], [0, 1]);
  }));

Deno.test("plain data survive being saved", () => {
  const awkward = [NaN, -0, -Infinity, undefined, ["number", "1"], Float64Array.of(1, NaN, 3).subarray(1)];
  assert.deepEqual(decode(encode(awkward)), awkward);
  const anything = fc.anything({ withBigInt: true, withMap: true, withSet: true, withTypedArray: true });
  fc.assert(fc.property(anything, (value) => assert.deepEqual(decode(encode(value)), value)), { seed: 1 });
});

Deno.test("a stand-in marks all that does not say otherwise, even what came before it was loaded", async () => {
  const { figures, tables, comparisons } = await study(async (context) => {
    context.figure("early", figure, { caption: "" });
    await context.data("fish", { simulated: true });
    for (const data of [undefined, "synthetic", "none"]) {
      context.table(String(data), numbers, { data });
      context.compare({ quantity: "One", ours: 1, atMost: 1, data });
    }
  });
  assert.deepEqual(figures[0].content.toJSON().notes, ["Simulated data: a stand-in for fish."]);
  assert.deepEqual(
    tables.map(({ content }) => content.tabulate().notes?.join() ?? ""),
    ["Simulated data: a stand-in for fish.", "Simulated data, by design.", ""],
  );
  assert.deepEqual(comparisons.map(({ verdict }) => verdict), ["not comparable", "meets target", "meets target"]);
});

Deno.test("real data keep their credit, and naming sets narrows the mark to those", () => {
  const loaded = [{ name: "fish", simulated: false, credit: "Freund and Minton" }, { name: "howell", simulated: true }];
  const credit = "Data: Freund and Minton.";
  assert.deepEqual(provenance("it", undefined, loaded).notes, ["Simulated data: a stand-in for howell.", credit]);
  assert.deepEqual(provenance("it", ["fish"], loaded), { origins: ["real"], standIns: [], notes: [credit] });
  for (const use of [["fsh"], [], "real"]) assert.throws(() => provenance("it", use, loaded), /loads: fish, howell/);
});

Deno.test("ids that would clash or leave the folder, and a repeated label, are refused", async () => {
  for (const ids of [["a", "A"], ["comparison"], ["../a"]]) {
    await assert.rejects(study((context) => ids.forEach((id) => context.table(id, numbers))), /InputError.* id /);
  }
  const twice = (context) => Promise.all([1, 2].map(() => context.replicates("Draws", task, [])));
  await assert.rejects(study(twice), /labelled "Draws"/);
});

Deno.test("what the quick size leaves out is a notice in a notebook, and a finding needs its figure", async () => {
  const { figures, tables } = resultsOf(
    await study((context) => {
      context.omit("figure", "surface", "The surface.");
      context.omit("table", "coverage", "The coverage.");
    }),
  );
  assert.match(await figures.surface.svg(), /full: true.*The surface/s);
  assert.match(tables.coverage.text(), /full: true.*The coverage/s);
  await assert.rejects(study((context) => context.finding("It works.", "speed")), /finding's figure is "speed"/);
});

Deno.test("a notebook's misspelt id or name is an error that lists the right ones", async () => {
  const results = resultsOf(await study((context) => context.figure("speed", figure, { caption: "" })));
  assert.equal((await results.figures).speed, figure);
  assert.throws(() => results.figures.sped, /no figure "sped". Its figures are: speed/);
  assert.throws(() => results.tables.speed, /Its tables are: none/);
  await assert.rejects(runExperiment("robot"), /no experiment "robot". Choose from/);
});
