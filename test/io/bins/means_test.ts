import assert from "node:assert/strict";
import { readBins } from "../../../lib/io/mod.ts";
import { cases, file, noted } from "../support.ts";

const means = async (text, options) => (await readBins(file(text), options)).series.map(({ mean }) => mean);
const binMeans = async (text, options) => (await readBins(file(text), options)).series.map(({ binMeans }) => binMeans);
const incomes = (name, [a, b, c]) => `income,homes,${name} ¶ 0-999,20,${a} ¶ 1000-4999,50,${b} ¶ 5000+,10,${c}`;

Deno.test("a series' mean may be beside its bins, repeated, written once, on its total or in a row", async () => {
  assert.deepEqual(await means("area,0-9,10+,Mean age ¶ Ash,1,2,31.5 ¶ Elm,3,4,.. ¶ Oak,5,6,28", { mean: "mean" }), [
    31.5,
    undefined,
    28,
  ]);
  assert.deepEqual(await means("g,age,n,m ¶ A,0-9,1,30 ¶ A,10+,2,30 ¶ B,0-9,3,40 ¶ B,10+,4,", { mean: "m" }), [30, 40]);
  assert.deepEqual(await means(`${incomes("mean", [600, 2500, 9000])} ¶ Total,80,2837.5`, { mean: "mean" }), [2837.5]);
  assert.deepEqual(await means("age,a,b ¶ 0-9,1,2 ¶ 10+,3,4 ¶ Mean age,30,40", { mean: "mean", value: "all" }), [
    30,
    40,
  ]);
});

Deno.test("bands' means are told from their totals, in any usual unit", async () => {
  for (
    const figures of [[600, 2500, 9000], [12000, 125000, 90000], [12, 125, 90], [12e6, 125e6, 90e6], [0.6, 2.5, 9]]
  ) {
    assert.deepEqual(await binMeans(incomes("amount", figures), { binMeans: "amount" }), [[600, 2500, 9000]]);
  }
});

Deno.test("a band with no mean, or one outside it, has null", async () => {
  assert.deepEqual(await binMeans(incomes("m", [600, "(B)", 9000]), { binMeans: "m" }), [[600, null, 9000]]);
  assert.deepEqual(await binMeans(incomes("m", [600, 2500, 4000]), { binMeans: "m" }), [[600, 2500, null]]);
});

Deno.test("each column of values takes the means under its own heading", async () => {
  const text =
    "Income,Owners,,,Renters,, ¶ ,Number,Mean,,Number,Mean, ¶ ,,Dollars,Standard Error,,Dollars,Standard Error ¶ " +
    "0-999,20,600,9,30,500,8 ¶ 1000+,50,2500,70,40,1800,60";
  assert.deepEqual(await binMeans(text, { value: "Renters", binMeans: "Mean" }), [[500, 1800]]);
  assert.deepEqual(await binMeans(text, { value: "all", binMeans: "Mean" }), [[600, 2500], [500, 1800]]);
});

cases({
  "a mean that varies within a series is refused": [incomes("m", [600, 2500, 9000]), /`binMeans` in place of `mean`/, {
    mean: "m",
  }],
  "a mean outside the bins is refused": ["area,0-9,10-19,m ¶ Ash,1,2,31", /mean 31 lies outside/, { mean: "m" }],
  "figures that fit no band are refused": [incomes("m", [4e4, 3, 1]), /neither means nor totals/, { binMeans: "m" }],
});

noted({
  "a note says how the bands' figures were taken": [incomes("sum", [12, 125, 90]), /total.*times 1000/, {
    binMeans: "sum",
  }],
});
