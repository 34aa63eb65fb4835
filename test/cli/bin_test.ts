import assert from "node:assert/strict";
import { bin } from "../../lib/binning/bins/mod.ts";
import { addBin } from "../../lib/cli/commands/bin.ts";
import { plotBins } from "../../lib/display/plots/bins.ts";
import { runCommand } from "./support.ts";

const ROWS = 'age,"height, cm",pay\n1,50,2\n3,90,4\n10,140,9\n30,180,\n40,170,5\n';

/** Runs the command on the rows above. */
async function run(...flags) {
  const { files, ...rest } = await runCommand(
    addBin,
    { "rows.csv": ROWS },
    "bin",
    "@rows.csv",
    ...flags,
    "--out",
    "@out.csv",
  );
  return { ...rest, table: files["out.csv"] };
}

Deno.test("bin writes every bin of one axis, and says what it left out", async () => {
  const { code, said, table } = await run("--x", "age", "--y", "pay", "--bins", "3", "--range", "0,30");
  assert.deepEqual([code, table], [0, "from,to,count,mean,variance\n0,10,2,3,2\n10,20,1,9,\n20,30,0,,\n"]);
  assert.match(said, /Left out 2 of 5 rows: 1 with a missing value, 1 outside the edges/);
});

Deno.test("bin takes several axes, each with its own bins and range", async () => {
  const { table } = await run("--x", "height\\, cm,age", "--bins", "1,2", "--range", "auto", "--range", "-10,50");
  assert.deepEqual(table.split("\n").slice(1), [
    "50,180,-10,20,3,93.33333333333333,4.666666666666666",
    "50,180,20,50,2,175,35",
    "",
  ]);
});

Deno.test("bin refuses flags that do not fit together, and writes nothing", async () => {
  const cases = [
    [["--x", "age"], /either --bins/],
    [["--x", "age", "--bins", "2,3"], /--bins is given for 2 axes/],
    [["--x", "age,pay,height", "--bins", "2", "--plot", "a.svg"], /one or two axes/],
    [["--x", "weight", "--bins", "2"], /no column "weight"/],
  ];
  for (const [flags, pattern] of cases) {
    const { code, said, table } = await run(...flags);
    assert.deepEqual([code, table], [2, undefined]);
    assert.match(said, pattern);
  }
});

Deno.test("the plot shows unequal bins as densities, and leaves a gap where a bin has no mean", () => {
  const uneven = plotBins(bin({ x: [0, 1, 2] }, { edges: [0, 1, 9] })).toJSON();
  assert.match(JSON.stringify(uneven.layout), /Rows per unit of x/);
  assert.ok(uneven.data[0].y.includes(0.25));
  const plane = plotBins(bin({ x: [[0, 2], [0, 0]], y: [5, 7] }, { edges: [0, 1, 2] })).toJSON();
  assert.deepEqual(plane.data.map(({ z }) => z), [[[5, 7], [null, null]], [[1, 1], [0, 0]]]);
});
