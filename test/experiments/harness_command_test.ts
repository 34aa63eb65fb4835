import assert from "node:assert/strict";
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

/** Gives a test a caller's folder, and the command as run from there. */
function test(name, body) {
  Deno.test(name, async () => {
    const folder = await Deno.makeTempDir();
    const run = async (args, env = {}) => {
      const { code, stdout, stderr } = await new Deno.Command(Deno.execPath(), {
        args: ["run", "-A", fileURLToPath(import.meta.resolve("./harness_fixtures/main.ts")), "--out", "out", ...args],
        env: { INIT_CWD: folder, UNBIN_THREADS: "1", FIXTURE_FLAG: join(folder, "flag"), ...env },
      }).output();
      return { code, said: new TextDecoder().decode(stdout) + new TextDecoder().decode(stderr) };
    };
    const path = (name) => join(folder, "out", name), read = (name) => Deno.readTextFileSync(path(name));
    await body({ run, path, read }).finally(() => Deno.remove(folder, { recursive: true }));
  });
}

test("a run writes its tables, record and verdicts, the same on any number of threads", async ({ run, path, read }) => {
  assert.equal((await run(["robot-speed", "--full", "--seed", "3"])).code, 0);
  assert.deepEqual(readdirSync(path("")).sort(), ["index.html", "robot-speed"]);
  assert.deepEqual(
    readdirSync(path("robot-speed")).sort(),
    ["comparison.csv", "draws.csv", "draws.md", "draws.tex", "report.json", "run.json"],
  );
  assert.equal(
    read("robot-speed/comparison.csv"),
    "quantity,published,ours,verdict,note\nCount,4,4,matches,Tolerance: ±0.\n",
  );
  const { seed, full, settings, simulated } = JSON.parse(read("robot-speed/run.json"));
  assert.deepEqual([seed, full, settings, simulated], [3, true, { epsilons: [1, "Infinity"] }, true]);
  for (const ending of ["csv", "md", "tex"]) assert.match(read(`robot-speed/draws.${ending}`), /simulated/i);

  const draws = read("robot-speed/draws.csv");
  await Deno.writeTextFile(path("robot-speed/stale.csv"), "");
  await run(["robot-speed", "--full", "--seed", "3"], { UNBIN_THREADS: "2" });
  assert.equal(read("robot-speed/draws.csv"), draws);
  assert.ok(!existsSync(path("robot-speed/stale.csv")));
});

test("a failure loses no results, and shows in the report until it is mended", async ({ run, path, read }) => {
  await run(["robot-speed"]);
  const before = read("robot-speed/run.json");
  const { code, said } = await run(["robot-speed", "fish", "--size", "one-column"], { FIXTURE_FAULT: "robot" });
  assert.equal(code, 1, said);
  assert.equal(read("robot-speed/run.json"), before);
  assert.match(read("fish/growth.svg"), /Simulated data/);

  const page = read("index.html");
  for (
    const text of ["The robot &lt;fell&gt; over", "Draws &lt;b&gt;", "Growth &lt;/script&gt;", "Simulated stand-in"]
  ) {
    assert.ok(page.includes(text), text);
  }
  assert.match(page, /<b>Simulated data\.<\/b> 1 of the 2 studies.*deno task experiment --full/s);
  const unfolded = page.slice(page.indexOf("<main>"), page.indexOf("</main>")).replace(/<details>.*?<\/details>/gs, "");
  assert.match(unfolded, /Fish &lt;grow&gt;\..*<img /s);
  assert.doesNotMatch(unfolded, /<table|<figure/);
  const links = [...page.matchAll(/<a href="((?:fish|robot-speed)\/[^"]+)"/g)].map((match) => match[1]);
  assert.equal(links.length, 10);
  for (const link of links) assert.ok(existsSync(path(link)), link);

  await run(["robot-speed"]);
  assert.ok(!read("index.html").includes("&lt;fell&gt;") && read("index.html").includes("fish/growth.pdf"));
});

test("an experiment that ends its worker fails alone", async ({ run, path }) => {
  const { code, said } = await run(["census-ages", "citibike", "robot-speed"], { UNBIN_THREADS: "2" });
  assert.equal(code, 1);
  assert.match(said, /(census-ages|citibike) +FAILED: A worker stopped/);
  assert.ok(existsSync(path("robot-speed/run.json")));
});

test("input to correct gets one message and code 2, and the user's own files are kept", async ({ run, path, read }) => {
  await Deno.mkdir(path("fish"), { recursive: true });
  await Deno.writeTextFile(path("fish/mine.txt"), "mine");
  const cases = [
    [["ungrouping"], /Choose from: robot-speed, census-ages, citibike, fish, malawi\./],
    [["--seed", "1.5"], /--seed is "1.5"/],
    [["--ful"], /unknown option/],
    [["fish"], /fish is not from an earlier run/],
  ];
  for (const [args, message] of cases) {
    const { code, said } = await run(args);
    assert.equal(code, 2);
    assert.match(said, message);
    assert.doesNotMatch(said, /\n +at /);
  }
  assert.equal(read("fish/mine.txt"), "mine");
});
