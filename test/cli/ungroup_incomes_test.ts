import assert from "node:assert/strict";
import { addUngroup } from "../../lib/cli/commands/ungroup.ts";
import { close, fixture } from "../support.ts";
import { Folder, rowsOf } from "./support.ts";

const FILES = Object.fromEntries(
  ["empty_before_top", "empty_top", "pareto"].map((name) => [`${name}.csv`, fixture(`incomes/${name}.csv`)]),
);

/** The figures that a command prints, by their names, with any group before. */
async function figuresOf(folder, line) {
  const { code, stdout, stderr } = await folder.inProcess(addUngroup, `ungroup ${line}`);
  assert.equal(code, 0, stderr);
  const [header, ...rows] = rowsOf(stdout);
  assert.deepEqual(header.slice(-4), ["statistic", "estimate", "lower", "upper"]);
  return Object.fromEntries(rows.map((row) => {
    const [estimate, lower, upper] = row.slice(-3).map(Number);
    return [row.slice(0, -3).join(" "), { estimate, lower, upper }];
  }));
}

const holds = ({ lower, upper }, value) => assert.ok(lower < value && value < upper, `${lower} to ${upper}`);

Deno.test("an empty band below the top one does not stretch the tail", async () => {
  using folder = new Folder(FILES);
  const { mean, gini, median } = await figuresOf(folder, "empty_before_top.csv --statistics");
  close([mean.estimate / 57_000, gini.estimate / 0.47], [1, 1], 0.1);
  holds(mean, 57_000);
  holds(gini, 0.47);
  assert.ok(median.upper - median.lower > 2000);
});

Deno.test("an empty top band takes any mean that the other bands allow, and no other", async () => {
  using folder = new Folder(FILES);
  const { mean } = await figuresOf(folder, "empty_top.csv --mean 35000 --statistics");
  assert.deepEqual(mean, { estimate: 35_000, lower: 35_000, upper: 35_000 });
  assert.equal((await folder.inProcess(addUngroup, "ungroup empty_top.csv --mean 23000")).code, 0);
  const { code, stderr } = await folder.inProcess(addUngroup, "ungroup empty_top.csv --mean 48600");
  assert.equal(code, 2);
  assert.match(stderr, /cannot have the mean 48600\. They allow a mean from 23000 to 48500\. Check its units\./);
});

Deno.test("the intervals for a Pareto table hold its closed forms, and its Lorenz curve is drawn", async () => {
  using folder = new Folder(FILES);
  const asked = "--quantiles 0.99 --top 4% --bottom 0.75 --below 40000 --view lorenz --plot lorenz.svg";
  const figures = await figuresOf(folder, `pareto.csv ${asked}`);
  // The share above x is (25000 / x)², so the top fraction p has the share √p.
  const truths = {
    "mean": 50_000,
    "quantile 0.99": 250_000,
    "gini": 1 / 3,
    "theil": 1 - Math.LN2,
    "top 4% share": 0.2,
    "bottom 75% share": 0.5,
    "share below 40000": 1 - (25 / 40) ** 2,
  };
  assert.deepEqual(Object.keys(figures), Object.keys(truths));
  for (const [name, truth] of Object.entries(truths)) {
    holds(figures[name], truth);
    close(figures[name].estimate / truth, 1, name === "theil" ? 0.1 : 0.03, name);
  }
  assert.match(folder.text("lorenz.svg"), /Equality/);
});

Deno.test("means come from a column, for each series or as each band's total", async () => {
  using folder = new Folder({
    "towns.csv": "town,0-19999,20000-49999,50000+,average\nNorth,300,500,200,36000\nSouth,200,450,350,52000\n",
    "tax.csv": "income,returns,total\n0-19999,300,2400000\n20000-49999,500,16000000\n50000+,200,30000000\n",
  });
  const towns = await figuresOf(folder, "towns.csv --mean average --variable income --sample-size 400 --statistics");
  close([towns["North mean"].estimate, towns["South mean"].estimate], [36_000, 52_000], 1e-3);
  const tax = await figuresOf(
    folder,
    "tax.csv --value returns --bin-means total --top 0.2 --view density --plot d.svg",
  );
  close([tax.mean.estimate / 48_400, tax["top 20% share"].lower], [1, 30 / 48.4], 1e-6);
  assert.match(folder.text("d.svg"), /Share per unit of income/);
});
