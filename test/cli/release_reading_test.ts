// How `release` reads awkward files, through the task. At ε = 60 a count has noise once in 10²⁵ runs.
import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import { close } from "../support.ts";
import { Folder, rowsOf } from "./support.ts";

const HISTOGRAM = "--column age --edges 0,25,26,100 --epsilon 60";
const CURVE = "--x age --epsilon 60 --delta 1e-6 --points 3 --seed 1";

async function release(command, name, flags = "") {
  using folder = new Folder();
  const path = fileURLToPath(new URL(`../fixtures/private/${name}`, import.meta.url));
  return await folder.unbin(["release", command, path, ...flags.split(" ").filter(Boolean)]);
}

const column = ({ stdout }, j) => rowsOf(stdout).slice(1).map((row) => Number(row[j]));
const people = (result) => column(result, 2).reduce((sum, count) => sum + count, 0);

Deno.test("R's row names never put the private column in the place of x", async () => {
  const flags = `${CURVE} --y salary --bounds 0,200000`;
  const refused = await release("curve", "row_names.tsv", flags);
  assert.deepEqual([refused.code, refused.stdout], [2, ""]);
  assert.match(refused.stderr, /give --row-names/);
  assert.doesNotMatch(refused.stderr, /187345|42000|91000/);
  assert.deepEqual(column(await release("curve", "row_names.tsv", `${flags} --row-names`), 0), [34, 42.5, 51]);
});

Deno.test("neither one record's key nor two stray quotes hide the other people", async () => {
  assert.equal(people(await release("histogram", "odd_key.json", HISTOGRAM)), 201);
  assert.equal(people(await release("histogram", "paired_quotes.tsv", HISTOGRAM)), 202);
});

Deno.test("a header between spaces is refused until its separator is given", async () => {
  const { code, stderr } = await release("histogram", "spaces.txt", HISTOGRAM);
  assert.equal(code, 2);
  assert.match(stderr, /give --separator/);
  assert.equal(people(await release("histogram", "spaces.txt", `${HISTOGRAM} --separator space`)), 200);
});

Deno.test("a column of TRUE and FALSE gives a curve of shares", async () => {
  const flags = "--x age --y smokes --bounds 0,1 --epsilon 60 --delta 1e-6 --seed 1";
  const shares = column(await release("curve", "true_false.csv", flags), 1);
  close(shares.reduce((sum, share) => sum + share) / shares.length, 0.1, 0.03);
});

Deno.test("the number cells of an ods file are counted though they hold no text", async () => {
  assert.deepEqual(column(await release("histogram", "../formats/people.ods", HISTOGRAM), 2), [0, 100, 0]);
});

Deno.test("the check says that it is not private, shows how each row was read, and writes nothing", async () => {
  const rows = ["Ann\t34\tTRUE", '"Bob\t51,5\tno', "Cy\t\tno", "Di\t120", "Ed\tforty\tno\t\t", "Total\t205\t1"];
  using folder = new Folder({ "in.tsv": ["name\tage\tsmokes", ...rows].join("\n") });
  const { code, stdout } = await folder.unbin("release check in.tsv --column age --column smokes --bounds 0,100");
  assert.deepEqual([code, folder.names()], [0, ["in.tsv"]]);
  const expected = [
    /^NOT PRIVATE/,
    /\nage +3 +1 +2 +34 +205 +2\n/,
    /\nsmokes +5 +1 +0 +0 +1 +0\n/,
    /6 rows, with the columns "name", "age", "smokes"/,
    /1 row \(6\): There are more fields/,
    /1 row \(5\): There are fewer fields/,
    /1 row \(3\): A quote was taken as text.*--multiline/,
    /2 rows \(3, 6\): "age" holds text such as "51,5", "forty"/,
    /1 row \(3\): "age" has the other decimal mark. Check --decimal/,
    /1 row \(7\): This seems to be a total/,
  ];
  for (const pattern of expected) assert.match(stdout, pattern);
});

Deno.test("a file that lacks its header shows nothing of its first row", async () => {
  using folder = new Folder({
    "a.csv": "Zoe,positive,positive\nAnn,negative,no\n",
    "b.csv": "Zoe_x77,positive\n1,1\n",
  });
  const flags = "--edges 0,1 --epsilon 1 --ledger l.json --budget 9";
  const refused = await folder.unbin(`release histogram a.csv --column age ${flags}`);
  const byPosition = await folder.unbin(`release histogram a.csv --column 2 ${flags}`);
  const byPart = await folder.unbin(`release histogram b.csv --column x77 ${flags}`);
  assert.deepEqual([refused.code, byPosition.code, byPart.code], [2, 0, 0]);
  assert.doesNotMatch(JSON.stringify([refused, byPosition, byPart, folder.text("l.json")]), /Zoe|positive/);
});
