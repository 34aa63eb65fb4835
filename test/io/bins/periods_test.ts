import assert from "node:assert/strict";
import { readBins } from "../../../lib/io/mod.ts";
import { cases, file, noted } from "../support.ts";

/** Each series as its group, period, label and values. */
async function periods(text, options) {
  const { series } = await readBins(file(text), options);
  return series.map(({ group, period, periodLabel, values }) => [group, +period.toFixed(3), periodLabel, ...values]);
}

const LONG = "year,sex,age,n ¶ 2021,F,0-4,1 ¶ 2021,F,5+,2 ¶ 2021,M,0-4,3 ¶ 2021,M,5+,4 ¶ 2011,F,0-4,5 ¶ 2011,F,5+,6";
const DATED = ";Stichtag;Stichtag ¶ ;31.12.2000;31.12.2003 ¶ unter 1 Jahr;1;2 ¶ 1 Jahr und mehr;3;4";
const WIDE = ",Men,,Women, ¶ age,2019,2020,2019,2020 ¶ 0-4,1,2,3,4 ¶ 5+,5,6,7,8";

Deno.test("a column gives each series its period, and the group names the rest", async () => {
  assert.deepEqual(await periods(LONG, { period: "year" }), [
    ["F", 2011, "2011", 5, 6],
    ["F", 2021, "2021", 1, 2],
    ["M", 2021, "2021", 3, 4],
  ]);
  assert.deepEqual(await periods(LONG, { period: "year", by: "year", where: "sex=M" }), [[
    undefined,
    2021,
    "2021",
    3,
    4,
  ]]);
});

Deno.test("dates that share their day and month are plain years", async () => {
  for (const period of ["header", "Stichtag"]) {
    assert.deepEqual(await periods(DATED, { period }), [
      [undefined, 2000, "31.12.2000", 1, 3],
      [undefined, 2003, "31.12.2003", 2, 4],
    ]);
  }
});

for (
  const [labels, years] of [
    [["2019-01-01", "2019-07-02"], [2019, 2019.499]],
    [["01/07/2019", "01/07/2020"], [2019, 2020]],
    [["1 January 2019", "1 January 2021"], [2019, 2021]],
    [["2020Q1", "2020Q3"], [2020, 2020.497]],
    [["1950-1954", "1955-1959"], [1952, 1957]],
    [["2009/10", "2010/11"], [2009.5, 2010.5]],
    [["2019", "2020 p"], [2019, 2020]],
    [["2015年", "2020年"], [2015, 2020]],
    [["Census 2011", "Mid-2016"], [2011, 2016]],
  ]
) {
  Deno.test(`${labels.join(" and ")} are periods, down the rows or across`, async () => {
    const [a, b] = labels;
    for (
      const [text, period] of [
        [`when,age,n ¶ ${a},0-4,11 ¶ ${a},5+,32 ¶ ${b},0-4,23 ¶ ${b},5+,14`, "when"],
        [`when,0-4,5+ ¶ ${a},11,32 ¶ ${b},23,14`, "when"],
        [`age,${a},${b} ¶ 0-4,11,23 ¶ 5+,32,14`, "header"],
        [`,${a},,${b}, ¶ area,0-4,5+,0-4,5+ ¶ Ash,11,32,23,14`, "header"],
      ]
    ) {
      const found = (await periods(text, { period })).map(([group, year, , ...values]) => [group, year, ...values]);
      assert.deepEqual(found, [[undefined, years[0], 11, 32], [undefined, years[1], 23, 14]], text);
    }
  });
}

Deno.test("the value chooses among what else the header says, and each period has its own exposure", async () => {
  assert.deepEqual(await periods(WIDE, { period: "header", value: "men" }), [
    [undefined, 2019, "2019", 1, 5],
    [undefined, 2020, "2020", 2, 6],
  ]);
  const all = await periods(WIDE, { period: "header", value: "all" });
  assert.deepEqual(all.map(([group]) => group), ["Men", "Men", "Women", "Women"]);
  const rates = file("age,deaths_2019,pop_2019,deaths_2020,pop_2020 ¶ 0-4,1,10,2,20 ¶ 5+,3,30,4,40");
  const { series } = await readBins(rates, { period: "header", exposure: "pop" });
  assert.deepEqual(series.map(({ values, exposure }) => [...values, ...exposure]), [[1, 3, 10, 30], [2, 4, 20, 40]]);
});

Deno.test("periods may differ in their bands, and one may be in single ages", async () => {
  const text = "age,2001,2006,2011 ¶ 0,,,1 ¶ 1,,,2 ¶ 2,,,3 ¶ 3,,,4 ¶ 0-1,5,6, ¶ 2-3,,7, ¶ 2+,8,, ¶ 4+,,9,10";
  const { series, notes } = await readBins(file(text), { period: "header" });
  assert.deepEqual(series.map(({ from }) => from), [[0, 2], [0, 2, 4], [0, 1, 2, 3, 4]]);
  assert.deepEqual(series.map(({ to }) => to.at(-2)), [2, 4, 4]);
  assert.doesNotMatch(notes.join("\n"), /missing/);
});

cases({
  "columns that differ only in their date are each a series": [
    DATED,
    "31.12.2000 = 0..1:1 1..:3 | 31.12.2003 = 0..1:2 1..:4",
  ],
  "years across several series are a choice": [
    "sex,age,2019,2020 ¶ F,0-4,1,2 ¶ F,5+,1,2 ¶ M,0-4,1,2",
    /`period: "header"`/,
  ],
  "several values for each period are a choice": [WIDE, /`value`: "Men", "Women"/, { period: "header" }],
  "a header with no periods is refused": [LONG, /no years or dates above.*"year"/, { period: "header" }],
  "a column with no periods is refused": [LONG, /row 2: "F" is no year or date/, { period: "sex" }],
  "a period given twice is refused": ["age,2020,2020/20 ¶ 0-4,1,2 ¶ 5+,3,4", /same period/, { period: "header" }],
});

noted({
  "years that name series suggest `period`": [LONG, /`period: "year"`/],
  "so do dates across the header": [DATED, /`period: "header"`/],
});
