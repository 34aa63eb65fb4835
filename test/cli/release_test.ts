import { Command } from "commander";
import assert from "node:assert/strict";
import {
  chmodSync,
  existsSync,
  linkSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { open } from "node:fs/promises";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { at, ledgerFromJSON, linspace, releaseCounts, releaseFromJSON } from "unbin";
import { addRelease } from "../../lib/cli/commands/release.ts";
import { chargeLedger } from "../../lib/cli/commands/release_ledger.ts";
import { exitCodeOf } from "../../lib/cli/running.ts";
import { readBins } from "../../lib/io/mod.ts";
import { close, rejects, times } from "../support.ts";
import { Folder } from "./support.ts";

/** Gives the test a folder, and a way to run a command on some text in it. A word such as @a.json is a file there. */
function inFolder(name, test) {
  Deno.test(name, async () => {
    const folder = await Deno.makeTempDir(), path = (file) => join(folder, file), { error } = console;
    const run = async (line, text) => {
      const [command, ...flags] = line.split(" ").map((word) => word[0] === "@" ? path(word.slice(1)) : word);
      const program = new Command(), notes = [];
      addRelease(program);
      writeFileSync(path("in.csv"), text);
      await Deno.remove(path("out.csv")).catch(() => {});
      console.error = (note) => notes.push(note);
      const code = await exitCodeOf(program, ["release", command, path("in.csv"), "--out", path("out.csv"), ...flags]);
      return {
        code,
        notes: notes.join("\n"),
        csv: existsSync(path("out.csv")) && readFileSync(path("out.csv"), "utf8"),
      };
    };
    try {
      await test(run, path);
    } finally {
      console.error = error;
      await Deno.remove(folder, { recursive: true });
    }
  });
}

const HISTOGRAM = "histogram --column age --edges 0,20,40,100", PEOPLE = "id,age\n1,5\n2,25\n3,30\n4,150\n";
const CURVE = "curve --x age --y size --bounds 0,10 --delta 1e-6";
const ODD_CELLS = ["", "NaN", "Infinity", "-1e999", "1e300", "secret", '"1,5"', '"open', "5%", "Total", "\u0001\u00ff"];
ODD_CELLS.push('"a\nb"', "1,5", '5"', '"');
const columns = (csv) => csv.trim().split("\n").slice(1).map((line) => line.split(",").map(Number));

inFolder("release histogram prints counts and their sd in a table that reads as bins", async (run, path) => {
  const { csv } = await run(`${HISTOGRAM} --epsilon 60`, PEOPLE);
  assert.match(csv, /^from,to,count,sd\n0,20,1,.*\n20,40,2,.*\n40,100,1,/);
  await run(`${HISTOGRAM} --epsilon 1`, PEOPLE);
  const [{ from, sd }] = (await readBins(path("out.csv"))).series;
  close([...from, sd[0]], [0, 20, 40, Math.sqrt(2 * Math.E) / (Math.E - 1)], 1e-12);
});

inFolder("neither a histogram's cells nor its number of rows reach its notes or exit code", async (run) => {
  const { code, notes } = await run(`${HISTOGRAM} --epsilon 1`, PEOPLE);
  assert.equal(code, 0);
  for (const text of ["id,age\n", ...ODD_CELLS.map((cell) => `${PEOPLE}5,${cell}\n`)]) {
    const other = await run(`${HISTOGRAM} --epsilon 1`, text);
    assert.deepEqual([other.code, other.notes], [code, notes]);
  }
});

inFolder(
  "a curve's private cells reach its notes, its exit code and its table only as values within the bounds",
  async (run) => {
    for (const layout of ["age,size\n1,4\n2,?\n3,6\n", "size,age\n4,1\n?,2\n6,3\n"]) {
      const outcome = async (cell) => {
        const { code, notes, csv } = await run(`${CURVE} --epsilon 1 --points 3 --seed 1`, layout.replace("?", cell));
        return [code, notes, csv];
      };
      // Under one seed, a cell gives all that the middle of the bounds, one of the bounds or its first field would.
      const usual = [await outcome("5"), await outcome("10"), await outcome("0"), await outcome("1")];
      // A separator or a line break in a cell before x moves x, so that row is left out.
      const cells = layout.startsWith("age") ? ODD_CELLS : ODD_CELLS.filter((cell) => !/^1,5|\n/.test(cell));
      for (const cell of cells) {
        const found = await outcome(cell);
        assert.ok(found[0] === 0 && usual.some((other) => String(other) === String(found)), cell);
      }
    }
  },
);

inFolder(
  "with --multiline, a person whose quoted text has many lines is counted once, in any encoding or packing",
  async (run) => {
    const text = 'id,note,age\n1,"moved\n2,x,25\r\n3,""y"",25\n",50\n4,,5\n';
    const wide = new Uint8Array(Uint16Array.from(`\ufeff${text}`, (letter) => letter.charCodeAt(0)).buffer);
    const forms = [[text, ""], [wide, ""], [gzipSync(text), ""], [`"Two\nlines"\n${text}`, " --skip 2"]];
    for (const [content, flags] of forms) {
      const { csv } = await run(`${HISTOGRAM} --epsilon 60 --multiline${flags}`, content);
      assert.deepEqual(columns(csv).map(([, , count]) => count), [1, 0, 1]);
    }
  },
);

inFolder("a quote that is left open takes no other row with it", async (run) => {
  const { csv } = await run(`${HISTOGRAM} --epsilon 60`, 'note,age\n"open,5\nplain,25\n"shut",30\n"open,50\n');
  assert.deepEqual(columns(csv).map(([, , count]) => count), [1, 2, 1]);
});

inFolder("a private row that is mistaken for the header is neither shown nor published", async (run) => {
  const cases = [["", "Ann,7731\n"], [" --column 2", "Ann,7731\n"], [" --header-rows 2", "name,age\nAnn,7731\n"]];
  for (const [flags, top] of cases) {
    const { code, notes } = await run(`${HISTOGRAM} --epsilon 1${flags}`, `${top}Bob,25\n`);
    assert.equal(code, 2);
    assert.doesNotMatch(notes.replace(/^.*in\.csv/, ""), /Ann|7731/);
  }
  assert.equal((await run(`${HISTOGRAM} --epsilon 1`, "Age,2020\n5,1\n")).code, 0);
});

Deno.test("release histogram pipes into ungroup, which takes its noise and its negative counts", async () => {
  using folder = new Folder();
  const through = async (line, stdin) => {
    const { code, stdout, stderr } = await folder.unbin(line, { stdin });
    assert.equal(code, 0, stderr);
    return { csv: stdout, notes: stderr };
  };
  // 600 − 10a people in each ten years from a, and none from 60. Of 14 empty bins, some get negative counts.
  const truth = times(20, (bin) => Math.max(0, 600 - 100 * bin));
  const people = truth.flatMap((count, bin) => times(count, () => `"a\n,5",${10 * bin + 5}`));
  const released = await through(
    `release histogram - --column age --edges ${times(21, (i) => 10 * i)} --epsilon 0.5 --seed 1 --multiline`,
    `note,age\n${people.join("\n")}`,
  );
  assert.ok(columns(released.csv).some(([, , count]) => count < 0));
  const { csv, notes } = await through("ungroup - --step 5", released.csv), rows = columns(csv);
  assert.match(notes, /standard errors in "sd"/);
  assert.ok(rows.length === 40 && rows.every(([, , estimate, lower, upper]) => estimate >= 0 && lower <= upper));
  // Five standard deviations of the noise.
  truth.forEach((count, bin) => assert.ok(Math.abs(rows[2 * bin][2] + rows[2 * bin + 1][2] - count) < 14, `${bin}`));
});

inFolder("release curve follows the data, and a saved function gives the printed answers", async (run, path) => {
  const truth = (age) => 5 + 3 * Math.sin(age / 3);
  const text = `age,size\n${linspace(0, 20, 2000).map((age) => `${age},${truth(age)}`).join("\n")}`;
  const { csv } = await run(`${CURVE} --epsilon 5 --seed 1`, text), rows = columns(csv);
  assert.match(csv, /^x,estimate,lower,upper,warning\n.*,not private\n/);
  close(rows.map(([, estimate]) => estimate), rows.map(([age]) => truth(age)), 1);
  const whole = await run(`${CURVE} --epsilon 5 --mechanism function --at 2,7 --save @f.json`, text);
  assert.match(whole.csv, /^x,estimate,lower,upper\n/);
  const saved = releaseFromJSON(readFileSync(path("f.json"), "utf8"));
  close(saved.predictMean([at(2), at(7)]), columns(whole.csv).map(([, estimate]) => estimate), 1e-12);
});

inFolder("a ledger is charged by each run, and a run that would overspend writes nothing", async (run, path) => {
  const spend = (flags) => run(`${HISTOGRAM} --epsilon 0.4 --ledger @l.json${flags}`, PEOPLE);
  assert.match((await spend("")).notes, /There is no ledger/);
  assert.equal((await spend(" --budget 1")).code, 0);
  assert.match((await spend(" --budget 5")).notes, /cannot be changed/);
  assert.match((await spend(" --save @in.csv/r.json")).notes, /Cannot write/);
  assert.match((await spend("")).notes, /Spent: ε = 0.8 of 1/);
  const { code, csv, notes } = await spend(" --save @r.json");
  assert.deepEqual([code, csv, readdirSync(path(".")).sort()], [2, false, ["in.csv", "l.json"]]);
  assert.match(notes, /^This release would bring the ledger to ε = 1.2.*$/);
});

inFolder("of many charges at once only those that fit succeed, and a held lock stops them all", async (_, path) => {
  const entry = { guarantee: releaseCounts([], { edges: [0, 1], epsilon: 0.3 }).guarantee, label: "" };
  const results = await Promise.allSettled(times(8, () => chargeLedger(path("l.json"), entry, { budget: [1] })));
  assert.equal(results.filter(({ status }) => status === "fulfilled").length, 3);
  assert.equal(ledgerFromJSON(readFileSync(path("l.json"), "utf8")).spent.epsilon, 0.9);
  writeFileSync(path("l.json.lock"), "");
  await rejects(chargeLedger(path("l.json"), entry, { patience: 30 }), /locked/);
  assert.ok(existsSync(path("l.json.lock")));
});

inFolder("a link to a ledger never becomes a second ledger with a fresh budget", async (run, path) => {
  if (Deno.build.os === "windows") return; // Making a link there takes a privilege.
  const spend = (name) => run(`${HISTOGRAM} --epsilon 0.4 --budget 1 --ledger @${name}`, PEOPLE);
  symlinkSync(path("l.json"), path("link.json"));
  assert.match((await spend("link.json")).notes, /link to a ledger that is not there/);
  await spend("l.json");
  await spend("link.json");
  assert.match((await spend("l.json")).notes, /ε = 1.2/);
});

inFolder("a file of semicolons needs its decimal mark, which its private values must not be asked for", async (run) => {
  const text = "id;age\n1;19,500\n";
  assert.match((await run(`${HISTOGRAM} --epsilon 60`, text)).notes, /Give --decimal/);
  assert.match((await run(`${HISTOGRAM} --epsilon 60`, "sep=;\nage\n19,5\n")).notes, /Give --decimal/);
  assert.match((await run(`${HISTOGRAM} --epsilon 60 --decimal ,`, text)).csv, /\n0,20,1,/);
});

inFolder("flags that would expose or destroy the data are refused", async (run, path) => {
  writeFileSync(path("copy.csv"), "secret,77\n");
  const cases = [
    [`${HISTOGRAM} --header-rows 0`, /private row/],
    [`${HISTOGRAM} --save @in.csv`, /two purposes/],
    [`${HISTOGRAM} --ledger @out.csv --budget 1`, /two purposes/],
    [`${HISTOGRAM} --ledger @copy.csv`, /^(?!.*secret).*damaged/],
    [`${HISTOGRAM} --budget 1`, /--ledger/],
    [`${CURVE} --y age`, /--x is public/],
    [`${CURVE} --y id --bounds 3`, /bounds/],
  ];
  for (const [line, message] of cases) {
    const { code, notes, csv } = await run(`${line} --epsilon 1`, PEOPLE);
    assert.deepEqual([code, csv], [2, false], line);
    assert.match(notes, message);
  }
});

Deno.test("a release writes its table, figure, JSON and ledger with the task's own permissions", async () => {
  using folder = new Folder({ "in.csv": PEOPLE });
  const outputs = "--out new/t.csv --plot f.svg --save r.json --ledger l.json --budget 1";
  const { code, stderr } = await folder.unbin(`release ${HISTOGRAM} in.csv --epsilon 1 ${outputs}`);
  assert.equal(code, 0, stderr);
  assert.deepEqual(folder.names(), ["f.svg", "in.csv", "l.json", "new", "r.json"]);
  assert.deepEqual(readdirSync(folder.path("new")), ["t.csv"]);
});

Deno.test("a ledger keeps its mode, and one with a hard link is refused under either name", async () => {
  if (Deno.build.os === "windows") return; // It has no modes.
  using folder = new Folder({ "in.csv": PEOPLE });
  const spend = (name) => folder.unbin(`release ${HISTOGRAM} in.csv --epsilon 0.1 --budget 1 --ledger ${name}`);
  await spend("l.json");
  // The second is wider than the usual umask lets a new file be.
  for (const mode of [0o600, 0o664]) {
    chmodSync(folder.path("l.json"), mode);
    assert.equal((await spend("l.json")).code, 0);
    assert.equal(statSync(folder.path("l.json")).mode & 0o777, mode);
  }
  linkSync(folder.path("l.json"), folder.path("twin.json"));
  for (const { code, stdout, stderr } of [await spend("l.json"), await spend("twin.json")]) {
    assert.deepEqual([code, stdout], [2, ""]);
    assert.match(stderr, /hard links/);
  }
  assert.equal(ledgerFromJSON(folder.text("twin.json")).spent.epsilon, 0.3);
});

inFolder("the charge is synced, then named, then its folder is synced, before any result", async (run, path) => {
  await run(`${HISTOGRAM} --epsilon 0.1 --ledger @l.json --budget 1`, PEOPLE);
  const handle = await open(path("l.json"));
  const handles = Object.getPrototypeOf(handle);
  const { sync } = handles;
  await handle.close();
  const seen = [];
  handles.sync = async function () {
    const kind = (await this.stat()).isDirectory() ? "folder" : "file";
    seen.push([kind, ledgerFromJSON(readFileSync(path("l.json"), "utf8")).entries.length, existsSync(path("out.csv"))]);
    return sync.call(this);
  };
  try {
    await run(`${HISTOGRAM} --epsilon 0.1 --ledger @l.json`, PEOPLE);
  } finally {
    handles.sync = sync;
  }
  assert.deepEqual(seen, [["file", 1, false], ["folder", 2, false]]);
});

inFolder("a δ that is large, in itself or for the rows, earns a warning in a release and in a budget", async (run) => {
  const curve = async (flags, rows = 3) => {
    const text = `age,size\n${times(rows, (i) => `${i},1\n`).join("")}`;
    return (await run(
      `curve --x age --y size --bounds 0,10 --epsilon 1 --inducing 2 --mechanism cloaking ${flags}`,
      text,
    )).notes;
  };
  assert.doesNotMatch(await curve("--delta 1e-5"), /Warning/);
  assert.match(await curve("--delta 0.01"), /Warning: δ = 0.01 is large.*one row in 100 /);
  assert.match(await curve("--delta 1e-5", 12_000), /Warning: δ = 0.00001 is large for a guarantee on 12,000 rows/);
  assert.match(await curve("--delta 1e-6 --ledger @l.json --budget 2,0.5"), /Warning: the budget's δ = 0.5 is large/);
});
