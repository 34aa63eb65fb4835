// Invented tables in which numbers could be dropped unseen.
import assert from "node:assert/strict";
import * as fc from "fast-check";
import { InputError } from "../../../lib/base/errors.ts";
import { Account } from "../../../lib/io/bins/account.ts";
import { Frame } from "../../../lib/io/table/frame.ts";
import { readBins, readTable } from "../../../lib/io/mod.ts";
import { sum } from "../../../lib/math/statistics.ts";
import { bins, cases, file, noted } from "../support.ts";

const ONE = "0..5:31 5..10:28 10..:340";
const OTHER = "0..5:12 5..10:17 10..:95";
const BOTH = `men = ${ONE} | women = ${OTHER}`;
const ROWS = "0-4,31 ¶ 5-9,28 ¶ 10+,340";
const DIVIDED = "age,n ¶ 0-4,43 ¶ men,31 ¶ women,12 ¶ 5-9,45 ¶ men,28 ¶ women,17 ¶ 10+,435 ¶ men,340 ¶ women,95";

// Labels written once.
cases({
  "a bin's label may be written once for several rows": [
    "age,sex,n ¶ 0-4,men,31 ¶ ,women,12 ¶ 5-9,men,28 ¶ ,women,17 ¶ 10+,men,340 ¶ ,women,95",
    BOTH,
  ],
  "so may the label of an outer column, with years as the inner one": [
    "area,age,year,n ¶ A,0-4,2019,1 ¶ ,,2020,2 ¶ ,5+,2019,3 ¶ ,,2020,4 ¶ Bo,0-4,2019,5 ¶ ,,2020,6 ¶ ,5+,2019,7 ¶ ,,2020,8",
    "A / 2019 = 0..5:1 5..:3 | A / 2020 = 0..5:2 5..:4 | Bo / 2019 = 0..5:5 5..:7 | Bo / 2020 = 0..5:6 5..:8",
  ],
  "so may a single age, with a total among its rows": [
    "Age,Sex,n ¶ 0,Total,3 ¶ ,M,1 ¶ ,F,2 ¶ 1,Total,7 ¶ ,M,3 ¶ ,F,4",
    "Total = 0..1:3 1..2:7 | M = 0..1:1 1..2:3 | F = 0..1:2 1..2:4",
  ],
  "a grand total under such rows joins no bin": [
    "age,sex,n ¶ 0-4,men,31 ¶ ,women,12 ¶ 5-9,men,28 ¶ ,women,17 ¶ 10+,men,340 ¶ ,women,95 ¶ ,Total,523",
    BOTH,
  ],
  "a label beside the last of its rows is refused, not shifted": [
    "age,sex,n ¶ ,men,31 ¶ 0-4,women,12 ¶ ,men,28 ¶ 5-9,women,17 ¶ ,men,340 ¶ 10+,women,95",
    /row 2: the value 31 has no label/,
  ],
  "further rows that nothing names are refused": [
    "age,n ¶ 0-4,31 ¶ ,12 ¶ 5-9,28 ¶ ,17 ¶ 10+,340 ¶ ,95",
    /row 3: the value 12 has no label.*`unknown: "drop"`/,
  ],
  "such rows can be dropped": ["age,n ¶ 0-4,31 ¶ ,12 ¶ 5-9,28 ¶ ,17 ¶ 10+,340 ¶ ,95", ONE, { unknown: "drop" }],
  "further rows of percentages are set aside": ["age,n ¶ 0-4,31 ¶ ,7.8% ¶ 5-9,28 ¶ ,7.0% ¶ 10+,340 ¶ ,85.2%", ONE],
  "one further row under one bin is refused": [
    "age,cause,n ¶ 0-4,falls,31 ¶ ,fire,2 ¶ 5-9,falls,28 ¶ 10+,falls,340",
    /row 3: the value 2 has no label/,
  ],
  "a label may stand above the rows of its series": [
    "Age,n ¶ 0-4, ¶ men,31 ¶ women,12 ¶ 5-9, ¶ men,28 ¶ women,17 ¶ 10+, ¶ men,340 ¶ women,95 ¶ Total, ¶ men,399 ¶ women,124",
    BOTH,
  ],
  "those rows may be named in another column": [
    "age,sex,n ¶ 0-4,, ¶ ,men,31 ¶ ,women,12 ¶ 5-9,, ¶ ,men,28 ¶ ,women,17 ¶ 10+,, ¶ ,men,340 ¶ ,women,95",
    BOTH,
  ],
  "or not named at all": ["age,n ¶ 0-4, ¶ ,31 ¶ 5-9, ¶ ,28 ¶ 10+, ¶ ,340", ONE],
  "a total may be among the rows under a label": [
    "Edad;2022 ¶ De 0 a 4 años; ¶ Total;3 ¶ Hombres;1 ¶ 5 y más; ¶ Total;7 ¶ Hombres;4",
    "Total = 0..5:3 5..:7 | Hombres = 0..5:1 5..:4",
  ],
  "headings may stand above such labels": [
    ",n ¶ North, ¶ 0-4, ¶ All towns,1 ¶ 5+, ¶ All towns,2 ¶ South, ¶ 0-4, ¶ All towns,3 ¶ 5+, ¶ All towns,4",
    "North = 0..5:1 5..:2 | South = 0..5:3 5..:4",
  ],
  "bands with values of their own are read, and not their parts": [DIVIDED, "0..5:43 5..10:45 10..:435"],
  "their parts can be asked for": [DIVIDED, OTHER, { where: "part=women" }],
});

// Rows of codes, of column numbers and of subtotals.
cases({
  "a row of column numbers may number the labels too": [`age,n ¶ 1,2 ¶ ${ROWS}`, ONE],
  "a row of column numbers may letter the labels": [`age,n ¶ A,1 ¶ ${ROWS}`, ONE],
  "column numbers may be in brackets": [`age,n ¶ ,(1) ¶ ${ROWS}`, ONE],
  "a spreadsheet may have made them negative": [`age,n ¶ -1,-2 ¶ ${ROWS}`, ONE],
  "column numbers may stand under bins that run across": [
    "who,0-4,5-9,10+ ¶ A,1,2,3 ¶ men,31,28,340 ¶ women,12,17,95",
    BOTH,
  ],
  "column numbers may stand above single ages": [
    "age,men,women ¶ 1,2,3 ¶ 0,500,600 ¶ 1,510,620",
    "0..1:500 1..2:510",
    { value: "men" },
  ],
  "a first row of data may be 1, 2, 3": [
    "who,0-4,5-9,10+ ¶ Ash,1,2,3 ¶ Elm,12,17,95 ¶ Oak,31,28,340",
    `Ash = 0..5:1 5..10:2 10..:3 | Elm = ${OTHER} | Oak = ${ONE}`,
  ],
  "a row of codes may stand above the names": [
    "GEO_ID,B01_003E,B01_004E,B01_027E,B01_028E ¶ Place,Estimate!!Male:!!Under 5 years,Estimate!!Male:!!5 years and over," +
    "Estimate!!Female:!!Under 5 years,Estimate!!Female:!!5 years and over ¶ Ash,1,2,30,40",
    "0..5:30 5..:40",
    { value: "female" },
  ],
  "or under them": [
    "Place,Men; 0-4,Men; 5+,Women; 0-4,Women; 5+ ¶ ID,HC01_VC03,HC01_VC04,HC02_VC03,HC02_VC04 ¶ Ash,1,2,30,40",
    "0..5:30 5..:40",
    { value: "women" },
  ],
  "bins that come round again under no heading are a choice": [
    "area,0-4,5+,0-4,5+ ¶ Ash,1,2,30,40",
    /"block 1", "block 2"/,
  ],
  "a pivot table's subtotals are set aside": [
    "age,sex,n ¶ 0-4,men,31 ¶ ,women,12 ¶ 0-4 Total,,43 ¶ 5-9,men,28 ¶ ,women,17 ¶ 5-9 Total,,45 ¶ 10+,men,340 ¶ ,women,95 ¶ " +
    "10+ Total,,435 ¶ Grand Total,,523",
    BOTH,
  ],
  "subtotals need no label if they are the sum of their rows": [
    "age,sex,n ¶ 0-4,,43 ¶ ,men,31 ¶ ,women,12 ¶ 5-9,,45 ¶ ,men,28 ¶ ,women,17 ¶ 10+,,435 ¶ ,men,340 ¶ ,women,95",
    BOTH,
  ],
  "subtotals may have several levels, and codes": [
    "Notes,Age,Sex,Sex Code,Cause,Deaths ¶ ,0-4,men,M,Falls,1 ¶ ,0-4,men,M,Fire,2 ¶ Total,0-4,men,M,,3 ¶ ,0-4,women,F,Falls,4 ¶ " +
    "Total,0-4,women,F,,4 ¶ Total,0-4,,,,7 ¶ ,5+,men,M,Falls,5 ¶ ,5+,men,M,Fire,6 ¶ Total,5+,men,M,,11 ¶ ,5+,women,F,Falls,7 ¶ " +
    "Total,5+,women,F,,7 ¶ Total,5+,,,,18 ¶ Total,,,,,25",
    "men / Falls = 0..5:1 5..:5 | men / Fire = 0..5:2 5..:6 | women / Falls = 0..5:4 5..:7",
  ],
  "subtotals may be over the bins": [
    "Notes,Sex,Age,Deaths ¶ ,men,0-4,1 ¶ ,men,5+,2 ¶ Total,men,,3 ¶ ,women,0-4,4 ¶ ,women,5+,5 ¶ Total,women,,9 ¶ Total,,,12",
    "men = 0..5:1 5..:2 | women = 0..5:4 5..:5",
  ],
  "subtotals may be named after their series": [
    "sex,age,n ¶ men,0-4,1 ¶ ,5-9,2 ¶ men Total,,3 ¶ women,0-4,4 ¶ ,5-9,5 ¶ women Total,,9 ¶ Grand Total,,12",
    "men = 0..5:1 5..10:2 | women = 0..5:4 5..10:5",
  ],
  "a series called Total is no subtotal": [
    "area,sex,age,n ¶ Ash,men,0-4,1 ¶ ,,5+,2 ¶ ,Total,0-4,4 ¶ ,,5+,5",
    "men = 0..5:1 5..:2 | Total = 0..5:4 5..:5",
  ],
  "a subtotal may have a name in place of a band": [
    "age,n ¶ 0-4,31 ¶ 5-9,28 ¶ Children,59 ¶ 10-14,9",
    "0..5:31 5..10:28 10..15:9",
  ],
  "a heading may hold the total of its bins": [
    "who,n ¶ men,59 ¶ 0-4,31 ¶ 5-9,28 ¶ women,30 ¶ 0-4,12 ¶ 5-9,17",
    "men = 0..5:31 5..10:28 | women = 0..5:12 5..10:17",
  ],
  "a cumulative block is known by its bins in any language": [
    `ikä,n ¶ ${ROWS} ¶ Kertymä, ¶ 0-4,31 ¶ 0-9,59 ¶ 0+,399`,
    ONE,
  ],
  "or by its heading, before or after the other": [
    `age,n ¶ Cumulative, ¶ 0-4,31 ¶ 5-9,59 ¶ 10+,399 ¶ Each, ¶ ${ROWS}`,
    ONE,
  ],
  "a cumulative block needs no heading": [`age,n ¶ ${ROWS} ¶ under 5,31 ¶ under 10,59 ¶ 5+,368 ¶ 10+,340`, ONE],
  "a cumulative table may be stacked under the same header": [
    `People ¶ age,n ¶ ${ROWS} ¶ ¶ Accumulated ¶ age,n ¶ 0-4,31 ¶ 0-9,59`,
    ONE,
  ],
  "a cumulative column is refused": ["age,cumulative % ¶ 0-4,7.8 ¶ 5-9,14.8 ¶ 10+,100", /is cumulative/],
});

// Numbers that are left over.
cases({
  "a row that could be the first bin is refused": [
    "age,n ¶ Infants,9 ¶ 1-4,31 ¶ 5+,28",
    /row 2: the value 9 is labelled "Infants"/,
  ],
  "so is one that could be the last": ["age,n ¶ 0-4,31 ¶ 5-64,28 ¶ Elderly,9 ¶ Total,68", /row 4.*"Elderly"/],
  "so is such a column": ["area,Infants,1-4,5+ ¶ Ash,9,31,28", /"Infants"/],
  "so is a column that the total needs": ["area,0-4,5-64,Rest,Total ¶ Ash,31,28,9,68", /"Rest"/],
  "a row that the total does not need is set aside": [
    "age,n ¶ Total,59 ¶ 15-24,31 ¶ 25-64,28 ¶ Women,30",
    "15..25:31 25..65:28",
  ],
  "a column of something else is no lost bin": ["area,hectares,15-24,25-64 ¶ Ash,900,31,28", "15..25:31 25..65:28"],
  "a last bin under a header of its own is refused": [
    "age,n ¶ 0-4,31 ¶ 5-9,28 ¶ 10-14,7 ¶ ¶ old age,persons ¶ 15+,340",
    /row 7: "15\+" carries on/,
  ],
  "a table may be continued on another page": [`age,n ¶ 0-4,31 ¶ 5-9,28 ¶ ¶ age (continued),n ¶ 10+,340`, ONE],
  "wider bands under a heading are a series if they have another sum": [
    "who,n ¶ men, ¶ 0-4,1 ¶ 5-9,2 ¶ 10-14,3 ¶ 15+,4 ¶ women, ¶ 0-9,5 ¶ 10+,9",
    "men = 0..5:1 5..10:2 10..15:3 15..:4 | women = 0..10:5 10..:9",
  ],
  "and a summary if they have the same": [
    "who,n ¶ Fine, ¶ 0-4,1 ¶ 5-9,2 ¶ 10-14,3 ¶ 15+,4 ¶ Broad, ¶ 0-9,3 ¶ 10+,7",
    "0..5:1 5..10:2 10..15:3 15..:4",
  ],
  "wider bands that contradict the finer are refused": [
    "age,n ¶ 0-4,10 ¶ 5-9,20 ¶ 10-14,30 ¶ 15+,40 ¶ 0-9,50 ¶ 10+,90",
    /row 6: "0-9" is 50, but the bins within it add up to 30/,
  ],
  "rows can be left out by their label": ["age,n ¶ Infants,9 ¶ 1-4,31 ¶ 5+,28", "1..5:31 5..:28", {
    where: "age!=Infants",
  }],
  "limits around an estimate are no bins": [
    "town,n,rate,lower,upper ¶ Ash,21,4.1,3.5,4.6 ¶ Elm,9,5.2,4.1,6.2",
    /no bins/,
    {
      value: "n",
    },
  ],
  "nor are limits that are named so": ["town,n,ci_low,ci_high ¶ Ash,21,3.5,4.6 ¶ Elm,9,4.6,6.2", /no bins/],
  "nor are intervals in one column": ["town,n,95% CI ¶ Ash,21,3.5-4.6 ¶ Elm,9,4.6-6.2 ¶ Oak,7,4.0-7.1", /no bins/],
  "limits beside bins are no rival": [
    "age,n,Lower 95% CI,Upper 95% CI ¶ 0-4,31,20,40 ¶ 5-9,28,19,41 ¶ 10+,340,300,380",
    ONE,
  ],
});

// Values whose bin is not stated.
for (const label of ["Not stated", "UNK", "unbekannt", "No consta", "年齢不詳", "NA", "", "Ósvarað"]) {
  const rows = [["0-4", 30], ["5+", 60], [label, 9], ["Total", 99]];
  const across = [["area", ...rows.map(([name]) => name)], ["Ash", ...rows.map(([, value]) => value)]];
  for (
    const [way, table] of label
      ? [["down", [["age", "n"], ...rows]], ["across", across]]
      : [["down", [["age", "n"], ...rows]]]
  ) {
    Deno.test(`"${label}", ${way}, is named and can be shared out`, async () => {
      const { series, notes } = await readBins(table);
      assert.deepEqual(series[0].values, [30, 60]);
      assert.match(notes.join("\n"), /not stated.*\(9\)[^]*add up to the table's total/);
      assert.deepEqual((await readBins(table, { unknown: "share" })).series[0].values.map(Math.round), [33, 66]);
    });
  }
}

cases({
  "each series shares out its own": [
    "sex,from,to,n ¶ M,0,5,1 ¶ M,5,10,3 ¶ M,Unknown,,4 ¶ F,0,5,2 ¶ F,5,10,2 ¶ F,Unknown,,2",
    "M = 0..5:2 5..10:6 | F = 0..5:3 5..10:3",
    { unknown: "share" },
  ],
  "so does each block across": [
    ",Men,,,Women,, ¶ area,0-4,5+,Not stated,0-4,5+,Not stated ¶ Ash,1,3,4,2,2,2",
    "Men = 0..5:2 5..:6 | Women = 0..5:3 5..:3",
    { unknown: "share", value: "all" },
  ],
  "so does each section": [
    "who,n ¶ M, ¶ 0-4,1 ¶ 5+,3 ¶ Unknown,4 ¶ F, ¶ 0-4,2 ¶ 5+,2 ¶ Unknown,2",
    "M = 0..5:2 5..:6 | F = 0..5:3 5..:3",
    { unknown: "share" },
  ],
  "rates cannot be shared out": ["age,rate ¶ 0-4,0.1 ¶ 5+,0.3 ¶ Unknown,0.2", /cannot be shared/, { unknown: "share" }],
});

// Dashes and names.
cases({
  "a dash is zero in a series with no total, if the others show it": [
    "town,Total,0-4,5+ ¶ Ash,7,7,- ¶ Elm,..,-,5",
    "Ash = 0..5:7 5..:0 | Elm = 0..5:0 5..:5",
  ],
  "a dash is zero when totals rounded to ten agree": [
    "age,n ¶ 0-4,- ¶ 5-9,1280 ¶ 10+,3340 ¶ Total,4630",
    "0..5:0 5..10:1280 10..:3340",
  ],
  "a dash is missing when the total needs more": ["age,n ¶ 0-4,- ¶ 5-9,28 ¶ 10+,340 ¶ Total,399", "5..10:28 10..:340"],
  "dashes in the bands that a series lacks do not displace its own": [
    "age,A,B ¶ 0-4,1,2 ¶ 5+,9,- ¶ 5-9,-,3 ¶ 10+,-,4 ¶ Total,10,9",
    "A = 0..5:1 5..:9 | B = 0..5:2 5..10:3 10..:4",
    { value: "all" },
  ],
  "accents, hyphens and footnote marks do not split a series": [
    "area,age,n ¶ Saint-Éloi,0-4,31 ¶ Saint Eloi*,5-9,28 ¶ Saint-Éloi,10+,340 ¶ Elm,0-4,12 ¶ Elm,5-9,17 ¶ Elm,10+,95",
    `Saint-Éloi = ${ONE} | Elm = ${OTHER}`,
  ],
  "a filter finds every spelling": ["area,age,n ¶ ASH,0-4,31 ¶ Ash,5-9,28 ¶ Ash,10+,340 ¶ Elm,0-4,1", ONE, {
    where: "area=Ash",
  }],
  "names that differ in case stay apart if each has the same bins": [
    "type,age,n ¶ m,0-4,1 ¶ m,5+,2 ¶ M,0-4,3 ¶ M,5+,4",
    "m = 0..5:1 5..:2 | M = 0..5:3 5..:4",
  ],
});

noted({
  "a misspelt name that splits a series gets a warning": [
    "area,age,n ¶ Ahs,0-4,31 ¶ Ash,5-9,28 ¶ Ash,10+,340 ¶ Elm,0-4,12 ¶ Elm,5-9,17 ¶ Elm,10+,95",
    /"Ahs" and "Ash" each have the bins that the other lacks/,
  ],
  "a subtotal that is wrong is said to be": [
    "Notes,age,sex,n ¶ ,0-4,M,1 ¶ ,0-4,F,2 ¶ Total,0-4,,30 ¶ ,5+,M,3 ¶ ,5+,F,4 ¶ Total,5+,,7",
    /do not add up to them: "row 4"[^]*add up to: "row 7"/,
  ],
  "each section is checked against its own total": [
    "who,n ¶ M, ¶ Total,4 ¶ 0-4,1 ¶ 5+,3 ¶ F, ¶ Total,50 ¶ 0-4,2 ¶ 5+,2",
    /total: "F: 4 against 50"\./,
  ],
  "columns that are not read are named": [
    "area,hectares,x,0-4,5+ ¶ Ash,900,3,31,28",
    /other columns of numbers: "hectares"/,
  ],
  "a total row across is checked": [
    "area,0-4,5+ ¶ Ash,1,2 ¶ Elm,3,4 ¶ Total,40,6",
    /"Total" as a total, which the others do not/,
  ],
});

// One bad series.
const MANY = Array.from(
  { length: 200 },
  (_, k) => [["0-4", 1], ["5-9", 2], ["10+", 3]].map((row) => [`Town ${k}`, ...row]),
).flat();
for (
  const [fault, row] of Object.entries({
    "text for a number": ["5-9", "lots"],
    "a reversed label": ["9-5", 2],
    "an overlap": ["3-9", 2],
    "a repeat": ["0-4", 2],
    "a word for a label": ["Juniors", 2],
  })
) {
  Deno.test(`a series with ${fault} is named, and can be skipped`, async () => {
    const table = [["town", "age", "n"], ...MANY.with(3 * 77 + 1, ["Town 77", ...row])];
    await assert.rejects(readBins(table), /row 23\d: .* series "Town 77"\. Give `skipBad: true`/);
    const { series, notes } = await readBins(table, { skipBad: true });
    assert.deepEqual([series.length, series[77].group], [199, "Town 78"]);
    assert.match(notes.join("\n"), /1 bad series of 200: "Town 77"/);
  });
}

cases({
  "a series with reversed edges can be skipped": [
    "g,from,to,n ¶ A,0,5,1 ¶ A,5,9,2 ¶ B,0,5,1 ¶ B,9,5,2",
    "A = 0..5:1 5..9:2",
    {
      skipBad: true,
    },
  ],
  "a bad column does not spoil the others": ["age,a,b ¶ 0-4,1,2 ¶ 5-9,3,4 ¶ 10+,5,six", "a = 0..5:1 5..10:3 10..:5", {
    value: "all",
    skipBad: true,
  }],
  "a table of only bad series is still refused": ["age,n ¶ 0-4,1 ¶ 5-9,2 ¶ 10+,six", /"six"/, { skipBad: true }],
});

Deno.test("readTable drops a row of column numbers, and no row of data", async () => {
  assert.equal((await readTable(file("name,x,y ¶ 1,2,3 ¶ Ash,5,6 ¶ Elm,7,8"))).length, 2);
  assert.equal((await readTable(file("x,y,z ¶ 1,2,3 ¶ 0,5,6 ¶ 4,7,8"))).length, 3);
  assert.equal(await bins("age,n ¶ 1,2 ¶ 2-4,5 ¶ 5-9,6"), "1..2:2 2..5:5 5..10:6");
});

Deno.test("however a table of two variables is laid out, each number is in its series or the table is refused", async () => {
  const ages = ["0-14", "15-44", "45-64", "65+"];
  const sexes = ["men", "women", "others"];
  const layout = fc.record({
    values: fc.uniqueArray(fc.integer({ min: 20, max: 1500 }), { minLength: 12, maxLength: 12 }),
    agesOuter: fc.boolean(),
    outer: fc.constantFrom("repeated", "once", "above", "above, in one column"),
    subtotal: fc.constantFrom("none", "marked", "named"),
    numbered: fc.boolean(),
    grandTotal: fc.boolean(),
  });
  let read = 0;
  await fc.assert(
    fc.asyncProperty(layout, async ({ values, agesOuter, outer, subtotal, numbered, grandTotal }) => {
      const [outers, inners] = agesOuter ? [ages, sexes] : [sexes, ages];
      const valueAt = (a, b) => agesOuter ? values[4 * b + a] : values[4 * a + b];
      const rows = outers.flatMap((name, a) => {
        const own = inners.map((
          inner,
          b,
        ) => [outer === "repeated" || (outer === "once" && !b) ? name : null, inner, valueAt(a, b)]);
        const total = sum(own.map((row) => row[2]));
        if (subtotal !== "none") {
          own.push(subtotal === "named" ? [`${name} Total`, null, total] : [null, "Total", total]);
        }
        return outer.startsWith("above") ? [[name, null, null], ...own] : own;
      });
      if (grandTotal) rows.push(["Grand total", null, sum(values)]);
      let table = [["first", "second", "people"], ...numbered ? [["A", "B", 1]] : [], ...rows];
      if (outer.endsWith("column")) table = table.map(([a, b, value]) => [a ?? b, value]);
      const found = await readBins(table).catch((error) => assert.ok(error instanceof InputError, error.stack));
      if (!found) return;
      read++;
      const series = found.series.filter(({ group }) => !/total/i.test(group));
      assert.deepEqual(
        series.map((one) => [one.group, one.values]),
        sexes.map((sex, k) => [sex, values.slice(4 * k, 4 * k + 4)]),
      );
    }),
    { seed: 13, numRuns: 300 },
  );
  assert.equal(read, 300);
});

cases({
  "a ditto mark stands for the label above": [
    "age,sex,n ¶ 0-4,men,31 ¶ 〃,women,12 ¶ 5-9,men,28 ¶ 〃,women,17 ¶ 10+,men,340 ¶ 〃,women,95",
    BOTH,
  ],
  "the rows under a label may be dates": [
    ";n ¶ De 0 a 4 años; ¶ 1 de enero de 2021;1 ¶ 1 de enero de 2020;2 ¶ 5 y más años; ¶ 1 de enero de 2021;3 ¶ 1 de enero de 2020;4",
    "1 de enero de 2021 = 0..5:1 5..:3 | 1 de enero de 2020 = 0..5:2 5..:4",
  ],
  "a row of codes may be numbers that are labelled so": ["who,0-4,5-9,10+ ¶ Code,101,105,109 ¶ men,31,28,340", ONE],
  "or padded numbers with no label": ["who,0-4,5-9,10+ ¶ ,010,020,035 ¶ men,31,28,340 ¶ women,12,17,95", BOTH],
  "the subtotal of the not stated joins no series": [
    "Notes,age,sex,n ¶ ,0-4,M,1 ¶ ,0-4,F,2 ¶ Total,0-4,,3 ¶ ,5+,M,3 ¶ ,5+,F,2 ¶ Total,5+,,5 ¶ ,Not Stated,M,4 ¶ ,Not Stated,F,4 ¶ Total,Not Stated,,8",
    "M = 0..5:2 5..:6 | F = 0..5:4 5..:4",
    { unknown: "share" },
  ],
  "no income is the bin below 1, also in a cumulative block": [
    "income,n ¶ All returns,10 ¶ No adjusted gross income,2 ¶ $1 under $50,3 ¶ $50 or more,5 ¶ From the lowest, ¶ " +
    "No adjusted gross income,2 ¶ $1 under $50,3 ¶ $1 or more,8 ¶ All returns,10",
    "0..1:2 1..50:3 50..:5",
  ],
  "marital status names series": [
    "Marital status,age,n ¶ Single,0-29,10 ¶ Single,30+,20 ¶ Married,0-29,3 ¶ Married,30+,40",
    "Single = 0..30:10 30..:20 | Married = 0..30:3 30..:40",
  ],
});

noted({
  "a bare subtotal is checked against the rows above it": [
    "age,cause,n ¶ 0-4,Falls,10 ¶ 0-4,Fire,20 ¶ Subtotal,,30 ¶ 5+,Falls,40 ¶ 5+,Fire,50 ¶ Subtotal,,90",
    /parts add up to: "row 4", "row 7"/,
  ],
});

cases({
  "a survey's base and sexes are no lost bins": [
    "who,n ¶ Men,48 ¶ Women,52 ¶ 18-44,45 ¶ 45-64,35 ¶ Unweighted base,1200",
    "18..45:45 45..65:35",
  ],
});

Deno.test("an account does not close while a number is left over", async () => {
  const account = new Account(await Frame.load(file(`age,n ¶ ${ROWS}`), {}), [1]);
  account.enter([0, 2]);
  assert.throws(() => account.close(), /row 3: 28 in "n" belongs to no bin/);
  account.setAside(1, "aside", "5-9");
  assert.match(account.close()[0], /Set aside.*"5-9"/);
});
