// Totals, means, quantiles, groups, people and dry runs, through the task. At ε = 1e9 the noise is too small to see.
import assert from "node:assert/strict";
import { ledgerFromJSON, releaseFromJSON } from "unbin";
import { addRelease } from "../../lib/cli/commands/release.ts";
import { close, times } from "../support.ts";
import { Folder, rowsOf, runCommand } from "./support.ts";

const VISITS = [
  "id,town,age,cost",
  "a,Ayr,30,10",
  "a,Ayr,30,10",
  "a,Ayr,30,10",
  "b,ayr,60,40",
  'c,"Bath, Somerset",35,500',
  "d,Secret,20,7",
  ",Ayr,30,99",
].join("\n");
const COST = "--column cost --bounds 0,100 --epsilon 1e9";
const TOWNS = ["--by", "town", "--groups", 'Ayr,"Bath, Somerset"', "--groups", "Crewe"];
const PEOPLE = "--person id --max-rows 2";

/** Runs in this process, and gives the table as `files["t.csv"]`. */
function release(line, more = [], text = VISITS) {
  const [command, ...flags] = line.split(" ");
  return runCommand(
    addRelease,
    { "in.csv": text },
    "release",
    command,
    "@in.csv",
    "--out",
    "@t.csv",
    ...flags,
    ...more,
  );
}

const lastColumns = ({ files }, count) => rowsOf(files["t.csv"]).slice(1).map((row) => Number(row.at(-count)));

Deno.test("totals by group of people are written, saved and charged with the task's own permissions", async () => {
  using folder = new Folder({ "in.csv": VISITS });
  const flags = `release totals in.csv ${COST} ${PEOPLE} --save r.json --ledger l.json --budget 1e9`;
  const { code, stdout, stderr } = await folder.unbin([...flags.split(" "), ...TOWNS]);
  assert.equal(code, 0, stderr);
  assert.match(stdout, /^group,total,sd\nAyr,.*\n"Bath, Somerset",.*\nCrewe,.*\n$/);
  close(releaseFromJSON(folder.text("r.json")).values, [60, 100, 0], 1e-4);
  assert.match(stderr, /one person, with all their rows, is added or removed/);
  assert.equal(ledgerFromJSON(folder.text("l.json")).entries[0].guarantee.maxRows, 2);
  assert.doesNotMatch(
    [stdout, stderr, ...["r.json", "l.json"].map((name) => folder.text(name))].join(),
    /Secret/,
  );
});

Deno.test("means, quantiles and counts are given overall, in bins and by group", async () => {
  close(lastColumns(await release(`means ${COST}`), 2), [276 / 7], 1e-4);
  close(lastColumns(await release(`means ${COST} --x age --edges 0,50,99 --neighbours value`), 2), [236 / 6, 40], 1e-4);
  assert.deepEqual(lastColumns(await release(`quantiles ${COST} --quantiles 0.5,0.95`), 1), [10, 100]);
  assert.deepEqual(lastColumns(await release("histogram --epsilon 1e9", TOWNS), 2), [5, 1, 0]);
  const both = await release(`histogram --column age --edges 0,50,99 --epsilon 1e9 ${PEOPLE}`, TOWNS);
  assert.deepEqual(lastColumns(both, 2), [2, 1, 1, 0, 0, 0]);
  assert.match((await release(`means ${COST}`)).said, /It protects a row/);
});

Deno.test("no private cell reaches the notes or the exit code of totals, means or quantiles", async () => {
  for (const command of ["totals", "means", "quantiles"]) {
    const outcome = async (text) => {
      const { code, said } = await release(`${command} ${COST} ${PEOPLE} --x age --edges 0,99`, TOWNS, text);
      return [code, said.replace(/\S*in\.csv/g, "")];
    };
    const usual = await outcome("id,town,age,cost\n");
    assert.equal(usual[0], 0);
    assert.deepEqual(await outcome(`${VISITS}\nx,"open,1e999\n,,,,,\n9,Ayr,old,much`), usual);
  }
});

Deno.test("lines that have slipped cannot make several people of one", async () => {
  const text = ["name,day,id", ...times(50, (day) => `Smith, J,${day},7`), "Ann,1,8"].join("\n");
  const counts = await release("histogram --by id --groups 7,8,9 --person id --max-rows 1 --epsilon 1e9", [], text);
  assert.deepEqual(lastColumns(counts, 2), [0, 1, 0]);
});

Deno.test("flags that do not go together are refused by name", async () => {
  const cases = [
    [`means ${COST} --by town`, /--by and --groups go together/],
    [`means ${COST} --x age`, /--x and --edges go together/],
    [`means ${COST} --person id`, /--person and --max-rows go together/],
    [`means ${COST} --person id --max-rows 0`, /--max-rows is 0/],
    [`means ${COST} --by town --groups a,A`, /--groups has "A" twice/],
    [`means ${COST} --by cost --groups 10 --neighbours value`, /--by is public/],
    [`totals ${COST} --change 1`, /needs --neighbours value/],
    [`totals ${COST} --target-error 1`, /is for --dry-run/],
    [`totals ${COST} --gaussian-budget 1`, /Give --budget/],
    ["totals --column cost --bounds 0,1", /--epsilon is missing/],
    ["histogram --epsilon 1", /nothing to count/],
    ["curve --x age --y cost --bounds 0,9 --epsilon 1 --mechanism function", /Give --delta/],
  ];
  for (const [line, message] of cases) {
    const { code, said, files } = await release(line);
    assert.deepEqual([code, files["t.csv"]], [2, undefined], line);
    assert.match(said, message);
  }
});

Deno.test("a dry run needs no file, writes none, and says what the ledger would do", async () => {
  using folder = new Folder();
  const flags =
    "--dry-run --column age --edges 0,50,100 --rows 900 --ledger l.json --budget 0.05 --out t.csv --save r.json";
  const { code, stdout, stderr } = await folder.unbin(`release histogram absent.csv --target-error 10 ${flags}`);
  assert.deepEqual([code, stderr, folder.names()], [0, "", []]);
  assert.match(stdout, /epsilon +0\.0999\n[^]*4 bins, of width 25\. --edges makes 2[^]*would refuse/);
});

Deno.test("a curve's dry run is the same whatever the private values are", async () => {
  const plans = await Promise.all([(i) => i % 9, () => "secret"].map(async (valueOf) => {
    using folder = new Folder({ "in.csv": `x,y\n${times(400, (i) => `${i},${valueOf(i)}\n`).join("")}` });
    return await folder.unbin("release curve in.csv --x x --y y --bounds 0,9 --epsilon 1 --dry-run");
  }));
  assert.deepEqual(plans[0], plans[1]);
  assert.match(plans[0].stdout, /expected absolute error in the curve +0\.\d+\n[^]*noisy means in \d+ bins/);
});

Deno.test("a ledger with a Gaussian budget takes more curves than their ε add up to", async () => {
  const curve =
    "curve --x age --y cost --bounds 0,100 --mechanism cloaking --epsilon 0.6 --delta 1e-6 --ledger @l.json";
  let files = (await release(`${curve} --budget 1,1e-6 --gaussian-budget 1`)).files;
  const again = (more = "") =>
    runCommand(addRelease, files, "release", ...`${curve}${more} @in.csv --out @t.csv`.split(" "));
  assert.match((await again(" --budget 1,1e-6")).said, /1,0.000001 with --gaussian-budget 1, which cannot be changed/);
  ({ files } = await again());
  assert.equal(ledgerFromJSON(files["l.json"]).entries.length, 2);
  assert.match((await again()).said, /of its Gaussian budget. Nothing was released. Ask for at most ε = 0.4/);
});

Deno.test("the check shows the owner which groups and people a release would leave out", async () => {
  using folder = new Folder({ "in.csv": `${VISITS}\nA,Ayr,30,1` });
  const { stdout } = await folder.unbin([...`release check in.csv ${PEOPLE}`.split(" "), ...TOWNS]);
  const expected = [/"town" is "Secret"/, /No row has the "town" "Crewe"/, /5 persons, with up to 3 rows/];
  for (
    const pattern of [...expected, /--max-rows 2 leaves out 1 row/, /letter case/, /1 row \(8\): The person is missing/]
  ) {
    assert.match(stdout, pattern);
  }
});

Deno.test("a group that a wrong encoding would leave empty earns a warning, whatever the rows hold", async () => {
  const line = "histogram --by town --groups Köln --epsilon 1";
  assert.match((await release(line)).said, /Warning: "Köln" matches no row .* give --encoding/);
  assert.doesNotMatch((await release(`${line} --encoding utf-8`)).said, /Warning/);
});
