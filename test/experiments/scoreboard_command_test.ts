import assert from "node:assert/strict";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { loadData } from "../../data/mod.ts";
import { FAMILIES } from "../../experiments/scoreboard/families/mod.ts";
import { scratch } from "../notebook/helpers.ts";

const CONFIG = fileURLToPath(new URL("../../deno.json", import.meta.url));

/** Runs the task from a folder with no data in it. */
async function score(folder, ...args) {
  const { code, stdout, stderr } = await new Deno.Command(Deno.execPath(), {
    args: ["task", "--quiet", "--config", CONFIG, "score", ...args],
    cwd: folder,
    env: { UNBIN_DATA_DIR: folder, INIT_CWD: folder, NO_COLOR: "1" },
  }).output();
  return { code, said: new TextDecoder().decode(stdout) + new TextDecoder().decode(stderr) };
}

Deno.test("the task scores a stand-in, says so, saves it and compares with it", async () => {
  using folder = scratch();
  const job = "ages/germany/2000-2021/10";
  const first = await score(folder.path, job, "--json", "before.json");
  assert.equal(first.code, 0, first.said);
  assert.match(first.said, /^ages\/germany\/2000-2021\/10\/alone .* spline .* simulated data$/m);
  const path = join(folder.path, "before.json");
  const saved = JSON.parse(Deno.readTextFileSync(path));
  assert.deepEqual([saved.part, saved.rows.length, saved.rows[0].cases], ["report", 1, 22]);
  assert.ok(saved.rows[0].marks.error < saved.rows[0].peers.flat);

  saved.rows[0].marks.error /= 1.5;
  Deno.writeTextFileSync(path, JSON.stringify(saved));
  const second = await score(folder.path, job, "--against", "before.json", "--markdown");
  assert.match(second.said, /\| +1\.500 \| WORSE; simulated data/);

  Deno.writeTextFileSync(join(folder.path, "other.json"), "null");
  for (
    const [args, message] of [
      [["--against", "before.json", "--part", "tune"], /scores the part "report", not "tune"/],
      [["--against", "other.json"], /not a saved scoreboard/],
      [["agse"], /No job .* matches "agse"\. Names start with ages, /],
    ]
  ) {
    const { code, said } = await score(folder.path, ...args);
    assert.equal(code, 2);
    assert.match(said, message);
  }
});

Deno.test("jobs have distinct names, controls that exist, and parts with no case in common", async () => {
  const loaded = new Map();
  const load = (name) => loaded.get(name) ?? loaded.set(name, loadData(name, { simulated: true })).get(name);
  const jobsOf = async (part) => (await Promise.all(FAMILIES.map((family) => family({ load, part })))).flat();
  const [tune, report, all] = [await jobsOf("tune"), await jobsOf("report"), await jobsOf("all")];
  const names = (jobs) => jobs.map(({ name }) => name);
  assert.deepEqual(names(all).sort(), [...new Set(names([...tune, ...report]))].sort());
  for (const jobs of [tune, report]) {
    for (const { control } of jobs) assert.ok(!control || names(jobs).includes(control), control);
  }
  for (const name of ["ages/uk/5/alone", "sums/swiss-sexes/5", "heaped/uk/mild", "series/one-indicator"]) {
    const [one, other, whole] = [tune, report, all].map((jobs) => names(jobs.find((job) => job.name === name).cases()));
    assert.deepEqual([...one, ...other].sort(), whole.sort(), name);
    assert.equal(new Set(whole).size, whole.length);
  }
});
