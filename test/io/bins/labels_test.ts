import assert from "node:assert/strict";
import { readBins } from "../../../lib/io/mod.ts";
import { cases } from "../support.ts";

/** Reads labels down the rows and again across the columns, and expects bins between the given edges. */
function reads(labels: string, edges: number[]) {
  Deno.test(`the labels ${labels} have the edges ${edges.join(", ")}`, async () => {
    const all = labels.split(" | ");
    const values = all.map((_, k) => 700 + (k * 37) % 101);
    for (
      const rows of [[["kind", "heads"], ...all.map((label, k) => [label, values[k]])], [["place", ...all], [
        "Here",
        ...values,
      ]]]
    ) {
      const { series } = await readBins(rows);
      const rounded = (list: number[]) => list.map((x) => +x.toFixed(4));
      assert.deepEqual([series.length, rounded(series[0].from), rounded(series[0].to)], [
        1,
        edges.slice(0, -1),
        edges.slice(1),
      ]);
      assert.deepEqual(series[0].values, values);
    }
  });
}

for (
  const labels of [
    "Under 5 years | 5 to 9 years | 10 to 14 years | 15 years and over",
    "0-4 | 5–9 | 10 — 14 | 15+",
    "0-5 | 5-10 | 10-15 | 15 +",
    "<5 | 5-9 | 10-14 | >14",
    "<5 | 5-9 | 10-14 | >15",
    "≤4 | 5-9 | 10-14 | ≥15",
    "4 and under | Aged 5 - 9 | Aged 10 - 14 | 15 years of age or older",
    "0-<5 | 5-<10 | 10 to less than 15 | over 15",
    "unter 5 Jahre | 5 bis unter 10 Jahre | 10 bis unter 15 Jahre | 15 Jahre und mehr",
    "bis 4 Jahre | 5 - 9 Jahre | 10 - 14 Jahre | 15 und älter",
    "Moins de 5 ans | De 5 à 9 ans | De 10 à 14 ans | 15 ans ou plus",
    "Menores de 5 años | De 5 a 9 años | De 10 a 14 años | 15 y más años",
    "fino a 4 anni | 5-9 anni | da 10 a 14 anni | 15 anni e più",
    "0 a 4 anos | 5 a 9 anos | 10 a 14 anos | 15 anos ou mais",
    "Jonger dan 5 jaar | 5 tot 10 jaar | 10 tot 15 jaar | 15 jaar of ouder",
    "0-4 lata | 5-9 lat | 10-14 lat | 15 lat i więcej",
    "0-4 år | 5-9 år | 10-14 år | 15+ år",
    "- 4 | 5 - 9 | 10 - 14 | 15 -",
    "-4 | 5-9 | 10-14 | 15-",
    "до 5 лет | 5-9 лет | 10-14 лет | 15 лет и старше",
    "0-4 ára | 5-9 ára | 10-14 ára | 15 ára og eldri",
    "5 yaş altı | 5-9 yaş | 10-14 yaş | 15 yaş ve üzeri",
    "０～４歳 | 5～9歳 | 10～14歳 | 15歳以上",
    "Y_LT5 | Y5-9 | Y10-14 | Y_GE15",
    "Y0T4 | Y5T9 | Y10T14 | Y_OPEN",
    "PC_Y0_4 | PC_Y5_9 | PC_Y10_14 | PC_Y15_MAX",
    "age_0_4 | age_5_9 | age_10_14 | age_15_plus",
    "pop0to4 | pop5to9 | pop10to14 | pop15plus",
    "00-04 | 05-09 | 10-14 | 15 & over",
    "[0,5) | [5,10) | [10,15) | [15,Inf)",
    "(0,5] | (5,10] | (10,15] | (15, inf]",
    "[0;5[ | [5;10[ | [10;15[ | [15;+∞[",
    "[0, 4] | [5, 9] | [10, 14] | 15+",
    "0 <= x < 5 | 5 <= x < 10 | 10 ≤ x < 15 | x >= 15",
    "1. 0-4 | 2. 5-9 | 3. 10-14 | 4. 15+",
    "0-4 (1) | 5-9* | 10-14 [2] | 15+ ¹",
    "0-4 | 9-May | Oct-14 | 15+",
    "0-4 | 05. Sep | Okt 14 | 15+",
    "0-4 | 2024-05-09 | 2014-10-01 | 15+",
    "0-4 | 05/09/2024 | 14/10/2024 | 15+",
    "0-4 | 45421 | 41913 | 15+",
    "'0-4 | '5-9 | '10-14 | '15+",
    "0 | 5 | 10 | 15+",
    "- de 5 ans | 5-9 ans | 10-14 ans | + de 15 ans",
    "–4 éves | 5–9 éves | 10–14 éves | 15–X",
    "5> | 5-9 | 10-14 | 15<",
    "U5 | 5-9 | 10-14 | Ü14",
    "0..4 | 5..9 | 10..14 | 15..",
  ]
) reads(labels, [0, 5, 10, 15, Infinity]);

for (
  const labels of [
    "Less than $10,000 | $10,000 to $14,999 | $15,000 to $24,999 | $25,000 or more",
    "unter 10.000 € | 10.000 bis unter 15.000 € | 15.000 bis unter 25.000 € | 25.000 € und mehr",
    "Moins de 10 000 € | 10 000 à 14 999 € | 15 000 à 24 999 € | Plus de 25 000 €",
    "Up to £10k | £10k-£15k | £15-25k | Over £25k",
    "$0.00-$9,999.99 | $10,000.00-$14,999.99 | $15,000.00-$24,999.99 | $25,000+",
    "(0,1e+04] | (1e+04,1.5e+04] | (1.5e+04,2.5e+04] | (2.5e+04,Inf]",
    "bis 10'000 | über 10'000 bis 15'000 | über 15'000 bis 25'000 | über 25'000",
    "Under $10,000 (including loss) | $10,000 under $15,000 | $15,000 under $25,000 | $25,000 and over",
  ]
) reads(labels, [0, 10_000, 15_000, 25_000, Infinity]);

reads("Under one year | 1-4 | 5-9", [0, 1, 5, 10]);
reads("Moins d'un an | 1 an | 2 ans | 3 ans", [0, 1, 2, 3, 4]);
reads("0 | 1-Apr | 5-Sep | Oct-14 | 15-19", [0, 1, 5, 10, 15, 20]);
reads("0 | 1 | 5 | 10 | 15", [0, 1, 5, 10, 15, Infinity]);
reads("Age 10 to 14 | Age 15 | Age 16 to 17", [10, 15, 16, 18]);
reads("0-5 months | 6-11 months | 1-4 years", [0, 0.5, 1, 5]);
reads("0-5 | 6-11 months | 12 months or more", [0, 6, 12, Infinity]);
reads("Under 6 months | 6-11 months | 1-4 | 5-9", [0, 0.5, 1, 5, 10]);
reads("1 person | 2 persons | 3 persons | 4 persons", [1, 2, 3, 4, 5]);
reads("$1-$149 ($1-$7,799) | $150-$299 ($7,800-$15,599) | $300 or more ($15,600 or more)", [1, 150, 300, Infinity]);
reads("0 ila 4 | 5 ila 9 | 10 ila 14", [0, 5, 10, 15]);
reads("1-10 | 11-20 | 21-30 | more than 30", [1, 11, 21, 31, Infinity]);
reads("<18.5 | 18.5-24.9 | 25.0-29.9 | 30+", [0, 18.5, 25, 30, Infinity]);
reads("0,5 - 1,5 | 1,5 - 2,25 | 2,25 - 3,125", [0.5, 1.5, 2.25, 3.125]);
reads("-10 to -5 | -5 to 0 | 0 to 5", [-10, -5, 0, 5]);
reads("-10--6 | -5--1 | 0-4", [-10, -5, 0, 5]);
reads("(-0.5, 1.125] | (1.125, 2.75]", [-0.5, 1.125, 2.75]);
reads("1950-1954 | 1955-1959", [1950, 1955, 1960]);
reads("2000-04 | 2005-09 | 2010-14", [2000, 2005, 2010, 2015]);
reads("2009/10 | 2010/11 | 2011/12", [2009, 2010, 2011, 2012]);
reads("Q1 | Q2 | Q3 | Q4 | Q5", [0, 3, 6, 9, 12, 15]);
reads("janv. | févr. | mars", [0, 1, 2, 3]);

const QUARTERS = "2020-01-01..2020-04-01:7 2020-04-01..2020-07-01:9 2020-07-01..2020-10-01:8";
for (
  const labels of [
    "2020-Q1 | 2020-Q2 | 2020-Q3",
    "2020K1 | 2020K2 | 2020K3",
    "T1 2020 | T2 2020 | T3 2020",
    "1. Quartal 2020 | 2. Quartal 2020 | 3. Quartal 2020",
    "I kw. 2020 | II kw. 2020 | III kw. 2020",
    "Jan-Mar 2020 | Apr-Jun 2020 | Jul to Sep 2020",
    "2020-01-01/2020-03-31 | 2020-04-01/2020-06-30 | 2020-07-01/2020-09-30",
    "2020-01-01 to 2020-04-01 | 2020-04-01 to 2020-07-01 | 2020-07-01 to 2020-10-01",
    "2020-01-01 | 2020-04-01 | 2020-07-01",
    "31.03.2020 | 30.06.2020 | 30.09.2020",
    "43831 | 43922 | 44013",
    "3/31/2020 | 6/30/2020 | 9/30/2020",
  ]
) {
  const rows = labels.split(" | ").map((label, k) => [label, [7, 9, 8][k]]);
  cases({ [`${labels} are quarters`]: [[["when", "rain"], ...rows], QUARTERS] });
}

for (
  const labels of [
    "2020-01 | 2020-02",
    "2020M01 | 2020M02",
    "Jan 2020 | Feb 2020",
    "Jan-20 | Feb-20",
    "enero de 2020 | febrero de 2020",
    "01/2020 | 02/2020",
    "202001 | 202002",
    "styczeń 2020 | luty 2020",
  ]
) {
  const rows = labels.split(" | ").map((label, k) => [label, 7 + k]);
  cases({
    [`${labels} are months`]: [[["month", "rain"], ...rows], "2020-01-01..2020-02-01:7 2020-02-01..2020-03-01:8"],
  });
}

cases({
  "ISO weeks start on Monday": [
    "week,n ¶ 2020-W53,1 ¶ 2021-W01,2",
    "2020-12-28..2021-01-04:1 2021-01-04..2021-01-11:2",
  ],
  "a year and a quarter may be in two columns": ["year,quarter,rain ¶ 2020,1,7 ¶ ,2,9 ¶ ,3,8", QUARTERS],
  "a year among its quarters is set aside": ["period,rain ¶ 2020,24 ¶ 2020 Q1,7 ¶ 2020 Q2,9 ¶ 2020 Q3,8", QUARTERS],
  "dates may be in from and to": [
    "start,end,rain ¶ 2020-01-01,2020-03-31,7 ¶ 2020-04-01,2020-06-30,9 ¶ 2020-07-01,2020-09-30,8",
    QUARTERS,
  ],
  "dates that could have the day or the month first are refused": [
    "d,n ¶ 01/01/2020,7 ¶ 01/04/2020,9 ¶ 01/07/2020,8",
    /row 3.*`dateOrder/,
  ],
  "the order of dates can be given": ["d,n ¶ 01/01/2020,7 ¶ 01/04/2020,9 ¶ 01/07/2020,8", QUARTERS, {
    dateOrder: "dmy",
  }],
  "an open first bin below zero needs its start": ["t,n ¶ below -5,1 ¶ -5 to 0,2 ¶ 0 to 5,3", /row 2.*`openFrom`/],
  "the start of an open first bin can be given": ["cm,n ¶ <150,1 ¶ 150-159,2", "140..150:1 150..160:2", {
    openFrom: 140,
  }],
  "labels with a gap keep it": ["age,n ¶ 0-4,1 ¶ 10-14,2", "0..5:1 10..15:2"],
  "ends can be said to be exclusive": ["x,n ¶ 0-4,1 ¶ 5-9,2", "0..4:1 5..9:2", { ends: "exclusive" }],
  "a reversed label is refused": ["age,n ¶ 0-4,1 ¶ 9-5,2 ¶ 10-14,3", /row 3: "9-5"/],
  "a reversed last label is refused": ["age,n ¶ 0-4,1 ¶ 5-9,2 ¶ 14 to 10 years,3", /row 4: "14 to 10 years"/],
  "labels that overlap by mistake are refused": ["age,n ¶ 0-4,1 ¶ 5-9,2 ¶ 8-14,3 ¶ 15-19,4", /overlaps/],
  "cumulative labels are refused": ["age,n ¶ under 5,1 ¶ under 10,2 ¶ under 15,3", /cumulative/],
  "a date that fits no gap is refused": ["age,n ¶ 0-4,1 ¶ 5-9,2 ¶ 3-Mar,3 ¶ 20-24,4", /row 4.*spreadsheet/],
  "a column named for midpoints holds midpoints": ["midpoint,n ¶ 2.5,1 ¶ 7.5,2 ¶ 15,3", "0..5:1 5..10:2 10..20:3"],
  "a column named for upper edges holds upper edges": ["upper,n ¶ 5,1 ¶ 10,2 ¶ 20,3", "0..5:1 5..10:2 10..20:3"],
  "upper edges that end in 4 and 9 are inclusive": ["age_to,n ¶ 4,1 ¶ 9,2 ¶ 19,3", "0..5:1 5..10:2 10..20:3"],
  "a code for the total is no age": [
    "age,n ¶ 0,1 ¶ 10,2 ¶ 20,3 ¶ 30,4 ¶ 40,5 ¶ 50,6 ¶ 999,21",
    "0..10:1 10..20:2 20..30:3 30..40:4 40..50:5 50..:6",
  ],
  "single years may skip one": ["age,n ¶ 0,5 ¶ 1,2 ¶ 2,3 ¶ 4,1 ¶ 5,1", "0..1:5 1..2:2 2..3:3 4..5:1 5..6:1"],
  "years with one value are bins": ["year,rain ¶ 2018,5 ¶ 2019,2", "2018..2019:5 2019..2020:2"],
});

Deno.test("quarters are counted in months and months in days, and edges convert both ways", async () => {
  const quarters = await readBins({ when: ["1971-Q1", "1971-Q2"], rain: [1, 2] });
  assert.deepEqual([quarters.dates!.unit, quarters.series[0].from], ["months", [12, 15]]);
  assert.equal(quarters.dates!.parse("1971-05"), 16);
  const months = { when: ["1970-02", "1970-03"], rain: [1, 2] };
  assert.deepEqual((await readBins(months)).series[0].to, [59, 90]);
  assert.deepEqual((await readBins(months, { dateUnit: "months" })).series[0].to, [2, 3]);
});

for (
  const labels of [
    "5歳未満 | 5歳以上10歳未満 | 10歳以上15歳未満 | 15歳以上",
    "〜4歳 | 5〜9歳 | 10〜14歳 | 15歳〜",
    "4才以下 | 5才～9才 | 10才～14才 | １５才以上",
    "0 - 4세 | 5 - 9세 | 10 - 14세 | 15세 이상",
    "만 5세 미만 | 5세 이상 10세 미만 | 10~14세 | 만15세이상",
    "0-4岁 | 5-9岁 | 10-14岁 | 15岁及以上",
    "不满5周岁 | 5至9周岁 | 10至14周岁 | 15周岁以上",
    "未滿5歲 | 5-9歲 | 10-14歲 | 15歲及以上",
    "5岁以下 | 5-9岁 | 10-14岁 | 15岁以上",
    "Age_0_4_yr_P | Age_5_9_yr_P | Age_10_14_yr_P | Age_15ov_P",
    "a0_4 | a5_9 | a10_14 | a15p",
  ]
) reads(labels, [0, 5, 10, 15, Infinity]);

reads("100万円未満 | 100～199万円 | 200万円以上500万円未満 | 500万円以上", [0, 1e6, 2e6, 5e6, Infinity]);
reads("100만원 미만 | 100~200만원 미만 | 200만원 이상", [0, 1e6, 2e6, Infinity]);
reads("0歳 | 1歳 | 2歳 | 3歳以上", [0, 1, 2, 3, Infinity]);
reads("age0p | age1p | age2p", [0, 1, 2, 3]);
reads("Alter_0_w | Alter_1_w | Alter_2_w", [0, 1, 2, 3]);

const SUFFIXED = "code,Age_yr_0_M,Age_yr_0_F,Age_yr_0_P,Age_yr_1_M,Age_yr_1_F,Age_yr_1_P,Age_yr_2_yr_over_M," +
  "Age_yr_2_yr_over_F,Age_yr_2_yr_over_P,Tot_M,Tot_F,Tot_P ¶ A7,1,2,3,4,5,9,6,7,13,11,14,25";

cases({
  "suffixes for males, females and persons are a choice": [SUFFIXED, /"yr m", "yr f", "yr p"|"m", "f", "p"/],
  "the suffix for persons can be chosen": [SUFFIXED, "0..1:3 1..2:9 2..:13", { value: "P" }],
  "open bands may differ between series in a language that is not listed": [
    "yıl,yaş,n ¶ A,0-69,1 ¶ A,70 ve üzeri,2 ¶ B,0-69,3 ¶ B,70-79,4 ¶ B,80 ve üzeri,5 ¶ C,0-79,6 ¶ C,80-84,7 ¶ C,85 ve üzeri,8",
    "A = 0..70:1 70..:2 | B = 0..70:3 70..80:4 80..:5 | C = 0..80:6 80..85:7 85..:8",
  ],
  "a provisional year is no open band": [
    "year,rain ¶ 2018,5 ¶ 2019 e,4 ¶ 2020p,2",
    "2018..2019:5 2019..2020:4 2020..2021:2",
  ],
});

for (const flag of ["p", "e", "b", "ep", "bep", "u", "d", "i"]) {
  const text =
    `age,geo\\TIME_PERIOD\t2031 \t2030 ¶ Y_LT15,XA\t10 \t11 ¶ Y15-64,XA\t20 \t21 ${flag} ¶ Y_GE65,XA\t30 ${flag}\t: @C`;
  cases({ [`values with Eurostat's flag ${flag} are no bins`]: [text, "0..15:11 15..65:21", { value: 2030 }] });
}
