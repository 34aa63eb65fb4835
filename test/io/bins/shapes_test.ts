// Invented tables in the shapes that statistics offices publish.
import assert from "node:assert/strict";
import { readBins } from "../../../lib/io/mod.ts";
import { cases, file } from "../support.ts";

const ONE = "0..5:31 5..10:28 10..:340";
const OTHER = "0..5:12 5..10:17 10..:95";

const SURVEY =
  `Label,Ruritania!!Total!!Estimate,Ruritania!!Total!!Margin of Error,Ruritania!!Percent!!Estimate,Ruritania!!Male!!Estimate,Ruritania!!Male!!Margin of Error
Total population,"9,000",*****,(X),"4,000",±90
    AGE,,,,,
        Under 5 years,"1,000",±329,11.1%,400,±50
        5 to 9 years,"2,000",*****,22.2%,900,±60
        10 to 14 years,"2,500","±1,645",27.8%,"1,200",±70
        15 years and over,"3,500",±0,38.9%,"1,500",±80
    SELECTED AGE CATEGORIES,,,,,
        5 to 11 years,"3,000",±9,33.3%,"1,400",±9
        12 to 14 years,"1,500",±9,16.7%,700,±9
        Under 15 years,"5,500",±9,61.1%,"2,500",±9
        18 years and over,"3,100",±9,34.4%,"1,300",±9
    SUMMARY INDICATORS,,,,,
        Median age (years),13.1,±0.2,(X),12.9,±0.2
        Sex ratio (males per 100 females),80.0,±0.2,(X),(X),(X)`;

const INCOMES = `Table 6. Incomes: 1999,,,,,,
(Numbers in thousands),,,,,,
Income,All,,,Renters (1),,
,Number,Mean Income,,Number,Mean Income,
,,Dollars,Standard Error,,Dollars,Standard Error
....Total,"3,300","9,000",40,70,"7,000",90
"Under $5,000","1,100","2,000",30,50,"1,900",80
"$5,000 to  $9,999","1,200","7,400",20,15,(B),(B)
"$10,000 and over","1,000","19,000",700,5,"15,000","1,900"`;

const DISTRICTS = `Tabelle: 1
Bevölkerung: Kreise, Stichtag;;;;;;;;
;;;männlich;männlich;männlich;weiblich;weiblich;weiblich
;;;unter 5 Jahre;5 bis unter 10 Jahre;10 Jahre und mehr;unter 5 Jahre;5 bis unter 10 Jahre;10 Jahre und mehr
31.12.2015;01001;Aach, Stadt;31;28;340;1;2;3
31.12.2015;01002;Bühl, Kreis;12;17;95;4;5;6
31.12.2016;01001;Aach, Stadt;7;8;9;1;2;3
31.12.2016;01002;Bühl, Kreis;-;-;-;-;-;-
__________
© Amt, 2021
Stand: 17.08.2021 / 13:26:54`;

const LONG = "sex,year,age,deaths,pop ¶ F,2019,0-4,1,50 ¶ F,2019,5+,2,60 ¶ M,2019,0-4,3,70 ¶ M,2019,5+,4,80 ¶ " +
  "F,2020,0-4,5,51 ¶ F,2020,5+,6,61 ¶ M,2020,0-4,7,71 ¶ M,2020,5+,8,81";

cases({
  "several columns of values are a choice for the user": [
    SURVEY,
    /`value`: "Ruritania!!Total!!Estimate", "Ruritania!!Male!!Estimate"\./,
  ],
  "summary bands and indicators are set aside": [SURVEY, "0..5:400 5..10:900 10..15:1200 15..:1500", { value: "male" }],
  "a spanning header names the counts under it": [INCOMES, "0..5000:1100 5000..10000:1200 10000..:1000", {
    value: "All",
  }],
  "a suppressed value leaves its bin out": [INCOMES, "0..5000:1900 10000..:15000", { value: "renters mean" }],
  "blocks of bins across the columns are a choice": [DISTRICTS, /`value`: "männlich", "weiblich"/],
  "rows that are areas and dates become series": [
    DISTRICTS,
    `31.12.2015 / Aach, Stadt = ${ONE} | 31.12.2015 / Bühl, Kreis = ${OTHER} | 31.12.2016 / Aach, Stadt = 0..5:7 5..10:8 10..:9`,
    { value: "mannlich" },
  ],
  "an unnamed column can filter and group": [DISTRICTS, `01001 = ${ONE} | 01002 = ${OTHER}`, {
    value: "männlich",
    where: "1=2015",
    by: 2,
  }],
  "a packed first column is split, and flags are ignored": [
    "unit,age,geo\\time\t2018 \t2019 ¶ NR,Y_LT5,AA\t: \t31 p ¶ NR,Y5-9,AA\t1 \t28 ¶ NR,Y_GE10,AA\t1 \t340 be ¶ NR,TOTAL,AA\t1 \t399 ¶ NR,UNK,AA\t0 \t0 ¶ " +
    "NR,Y_LT5,BB\t1 \t: c ¶ NR,Y5-9,BB\t1 \t: ¶ NR,Y_LT10,BB\t1 \t29 ¶ NR,Y_GE10,BB\t1 \t95",
    `AA = ${ONE} | BB = 0..10:29 10..:95`,
    { value: 2019 },
  ],
  "ages are the bins, not the years of birth beside them": [
    [
      ["Année de naissance", "Âge révolu", "Ensemble"],
      [2016, 0, 9],
      [2015, 1, 7],
      ["2014 ou avant", "2 ou plus", 80],
      [null, "Total", 96],
      [],
      ["Source : Insee."],
    ],
    "0..1:9 1..2:7 2..:80",
  ],
  "bins inside long column names are found, and names are preferred to codes": [
    "date,geography code,geography,Age: All usual residents; measures: Value,Age: Age 0 to 4; measures: Value,Age: Age 5 to 9; measures: Value,Age: Age 10 and over; measures: Value,Age: Mean Age; measures: Value ¶ " +
    "2011,E01,Ash,399,31,28,340,44.4 ¶ 2011,E02,Elm,124,12,17,95,40.1",
    `Ash = ${ONE} | Elm = ${OTHER}`,
  ],
  "a table of years by region has no bins": [
    [
      ["Deaths"],
      [],
      ["age", "total (all ages)"],
      ["cause", "A00-R99"],
      [],
      ["Date", "North", "South"],
      [2013, 26, 69],
      [2014, 28, 68],
      [2015, 27, 70],
    ],
    /has no bins.*`bins: "Date"`/,
    { value: "North" },
  ],
  "streets are no bins": [
    "name,docks ¶ W 52 St & 11 Ave,3 ¶ E 2 St & 5 Ave,9 ¶ W 6 St & 8 Ave,4 ¶ Main St,7 ¶ E 1 St & 20 Ave,2 ¶ Pier 40,1 ¶ 9 Ave & W 45 St,6",
    /no bins/,
  ],
  "rows of people are no bins": ["age,height ¶ 31,170 ¶ 45,160 ¶ 31,181 ¶ 22,165", /repeats.*bin command/],
  "a header alone is refused": ["age,count", /no rows of data/],
  "an empty file is refused": ["", /empty/],
  "labels without values are refused": ["age ¶ 0-4 ¶ 5-9", /no column of numbers/],
  "a table needs no header": ["0-4,31 ¶ 5-9,28 ¶ 10+,340", ONE],
  "one row of bins needs no label": ["0-4,5-9,10+ ¶ 31,28,340", ONE],
  "one object may map labels to values": [{ "0-4": 31, "5-9": 28, "10+": 340 }, ONE],
  "bins in any order are sorted": ["n,age ¶ 340,10+ ¶ 31,0-4 ¶ 28,5-9", ONE],
  "a row index is no bin and no value": [",age,people ¶ 0,0-4,31 ¶ 1,5-9,28 ¶ 2,10+,340", ONE],
  "a code beside each label is no rival": [
    "code,label,people ¶ Y_LT5,Under 5,31 ¶ Y5-9,5 to 9,28 ¶ Y_GE10,10 or over,340",
    ONE,
  ],
  "a share beside the count is no rival": ["age,people,% ¶ 0-4,31,7.8 ¶ 5-9,28,7.0 ¶ 10+,340,85.2", ONE],
  "of two columns with one name the first is taken": ["age,people,people ¶ 0-4,31,1 ¶ 5-9,28,2 ¶ 10+,340,3", ONE],
  "a bad first value is refused, not taken for a header": ["age,n ¶ 0-4,lots ¶ 5-9,28 ¶ 10+,340", /row 2: "lots"/],
  "a bad last value is refused, not taken for a footnote": ["age,n ¶ 0-4,31 ¶ 5-9,28 ¶ ¶ 10+,lots", /row 5: "lots"/],
  "a comma inside an unquoted number is refused": ["age,n ¶ 0-4,1,031 ¶ 5-9,2,028", /row 2: it has 3 fields/],
  "part of a band does not displace it": [
    "age,n ¶ 0-14,1 ¶ 15-64,9 ¶ of which 15-19,2 ¶ of which 20-24,3 ¶ 65+,4 ¶ of which 80+,1",
    "0..15:1 15..65:9 65..:4",
  ],
  "subtotals above their parts give way to them": ["age,n ¶ 0-9,59 ¶ 0-4,31 ¶ 5-9,28 ¶ 10+,340", ONE],
  "a summary does not displace many bins for one gap": [
    "age,n ¶ 0-4,1 ¶ 5-9,2 ¶ 10-14,.. ¶ 15-19,4 ¶ 20-24,5 ¶ 25-29,6 ¶ 0-29,21",
    "0..5:1 5..10:2 15..20:4 20..25:5 25..30:6",
  ],
  "a lone bin between gaps is kept beside a summary": [
    "age,n ¶ 0-4,1 ¶ 5-9,2 ¶ 0-9,3 ¶ 20-24,4 ¶ 40+,5",
    "0..5:1 5..10:2 20..25:4 40..:5",
  ],
  "a dash is missing": ["age,n ¶ 0-4,- ¶ 5-9,28 ¶ 10+,340", "5..10:28 10..:340"],
  "a dash is zero when the total says so": [
    "age,n ¶ 0-4,- ¶ 5-9,28 ¶ 10+,340 ¶ Insgesamt,368",
    "0..5:0 5..10:28 10..:340",
  ],
  "a dash is zero when the user says so": ["age,n ¶ 0-4,- ¶ 5-9,28", "0..5:0 5..10:28", { dash: "zero" }],
  "a repeated bin is refused": ["age,n ¶ 0-4,1 ¶ 5-9,2 ¶ 5-9,3 ¶ 10+,4", /row 4: "5-9" repeats "5-9" on row 3/],
  "headings between rows name series": [
    "Label,Estimate ¶ Total:,523 ¶ Male:,399 ¶ Under 5,31 ¶ 5 to 9,28 ¶ 10+,340 ¶ Female:,124 ¶ Under 5,12 ¶ 5 to 9,17 ¶ 10+,95",
    `Male = ${ONE} | Female = ${OTHER}`,
  ],
  "nested headings name series": [
    "Edad;2022 ¶ Soria; ¶ Hombres; ¶ 0-4;1 ¶ 5+;2 ¶ Mujeres; ¶ 0-4;3 ¶ 5+;4 ¶ Lugo; ¶ Hombres; ¶ 0-4;5 ¶ 5+;6",
    "Soria / Hombres = 0..5:1 5..:2 | Soria / Mujeres = 0..5:3 5..:4 | Lugo / Hombres = 0..5:5 5..:6",
  ],
  "headings between rows name series when the bins run across": [
    ",0-4,5+ ¶ 2019,, ¶ Ash,1,2 ¶ Elm,3,4 ¶ 2020,, ¶ Ash,5,6",
    "Ash / 2019 = 0..5:1 5..:2 | Elm / 2019 = 0..5:3 5..:4 | Ash / 2020 = 0..5:5 5..:6",
  ],
  "a label is carried down the blanks under it": [
    "sex,age,n ¶ M,0-4,31 ¶ ,5-9,28 ¶ ,10+,340 ¶ F,0-4,12 ¶ ,5-9,17 ¶ ,10+,95",
    `M = ${ONE} | F = ${OTHER}`,
  ],
  "other words in the labels name series": [
    "who,n ¶ Men 0-4,1 ¶ Men 5+,2 ¶ Women 0-4,3 ¶ Women 5+,4",
    "men = 0..5:1 5..:2 | women = 0..5:3 5..:4",
  ],
  "a prefix in the header names a block": ["id,m_0_4,m_5_9,m_10p,f_0_4,f_5_9,f_10p ¶ 7,1,2,3,31,28,340", ONE, {
    value: "f",
  }],
  "stacked tables are told apart by their titles": [
    "Census ¶ Sex,Men ¶ ¶ Age,2021 ¶ 0-4,31 ¶ 5-9,28 ¶ 10+,340 ¶ ¶ Census ¶ Sex,Women ¶ ¶ Age,2021 ¶ 0-4,12 ¶ 5-9,17 ¶ 10+,95",
    `Sex Men = ${ONE} | Sex Women = ${OTHER}`,
  ],
  "series may have different bands": [
    "g,age,n ¶ A,0-9,1 ¶ A,10+,2 ¶ B,0-4,3 ¶ B,5+,4",
    "A = 0..10:1 10..:2 | B = 0..5:3 5..:4",
  ],
  "a numeric code names series": [
    "kreis,age,people ¶ 11,0-4,1 ¶ 11,5+,2 ¶ 12,0-4,3 ¶ 12,5+,4",
    "11 = 0..5:1 5..:2 | 12 = 0..5:3 5..:4",
  ],
  "a long table can be filtered": [LONG, "F = 0..5:5 5..:6 | M = 0..5:7 5..:8", {
    where: { year: 2020 },
    exposure: "pop",
  }],
  "a grouping that leaves bins repeated is refused": [LONG, /differ in "year".*`where: "year=2019"/, {
    by: "sex",
    value: "deaths",
  }],
  "a filter that matches nothing lists the values": [LONG, /no value "X".*"F", "M"/, {
    where: ["sex=X"],
    value: "deaths",
  }],
  "every column can be a series": [
    "age,men,women ¶ 0-4,31,12 ¶ 5-9,28,17 ¶ 10+,340,95",
    `men = ${ONE} | women = ${OTHER}`,
    { value: "all" },
  ],
  "two binned variables are a choice": ["age,0-99,100+ ¶ 0-4,1,2 ¶ 5+,3,4", /`bins: "age"`.*`bins: "header"`/],
  "the header can be chosen as the bins": [
    "age,0-99,100+ ¶ 0-4,1,2 ¶ 5+,3,4",
    "0-4 = 0..100:1 100..:2 | 5+ = 0..100:3 100..:4",
    { bins: "header" },
  ],
  "a total row under bins that run across is set aside": [
    "area,0-4,5-9,10+ ¶ A,31,28,340 ¶ B,12,17,95 ¶ Total,43,45,435",
    `A = ${ONE} | B = ${OTHER}`,
  ],
  "labels may be wrapped over header rows": [",Under,5,10 ¶ ,5,to,and ¶ Area,years,9,over ¶ A,31,28,340", ONE],
  "years may span the columns above the sexes": [
    ",2019,,2020, ¶ Age,Men,Women,Men,Women ¶ 0-4,1,1,31,1 ¶ 5-9,1,1,28,1 ¶ 10+,1,1,340,1",
    ONE,
    { value: "2020 men" },
  ],
  "years may stand under the sexes": [
    ",Men,,Women, ¶ Age,2019,2020,2019,2020 ¶ 0-4,1,1,31,1 ¶ 5-9,1,1,28,1 ¶ 10+,1,1,340,1",
    ONE,
    { value: "women 2019" },
  ],
  "columns may be aligned by spaces": [
    "Ruritania, Deaths (period 5x1), \tLast modified: 03 Jan 2023;  Methods Protocol: v6 (2017) ¶ ¶   Year   Age   Female    Male ¶   1990   0-4   31.00   1.50 ¶   1990   5-9   28.00   2.00 ¶   1990   10+  340.00   3.00",
    ONE,
    { value: "female" },
  ],
  "a table of codes and statuses has one value": [
    "REF_DATE,GEO,DGUID,Sex,Age group,UOM,UOM_ID,SCALAR_ID,VECTOR,COORDINATE,VALUE,STATUS,DECIMALS ¶ " +
    [
      "All ages,P,249,0,v1,1.1.1,399",
      "0 to 4 years,P,249,0,v2,1.1.2,31",
      "5 to 9 years,P,249,0,v3,1.1.3,28",
      "10 years and over,P,249,0,v4,1.1.4,340",
      "Median age,Y,308,0,v5,1.1.5,40.1",
    ]
      .map((row) => `2020,Land,2016A11,Both,${row},,0`).join(" ¶ "),
    ONE,
  ],
  "the start and span of a band are no values": [
    "LocID,Location,Time,MidPeriod,AgeGrp,AgeGrpStart,AgeGrpSpan,PopTotal ¶ 4,Ash,1950,1950.5,0-4,0,5,31 ¶ 4,Ash,1950,1950.5,5-9,5,5,28 ¶ 4,Ash,1950,1950.5,10+,10,-1,340",
    ONE,
  ],
  "a period beside the ages names series": [
    "period,age,n ¶ 1950-1955,0-4,1 ¶ 1950-1955,5+,2 ¶ 1955-1960,0-4,3 ¶ 1955-1960,5+,4",
    "1950-1955 = 0..5:1 5..:2 | 1955-1960 = 0..5:3 5..:4",
  ],
  "a unit row and a heading row may follow the header": [
    [
      ["Dataset:", "Population"],
      ["Time frequency", null, "Annual"],
      [],
      ["AGE", "Less than 5 years", null, "From 5 to 9 years", null, "10 years or over", null],
      ["GEO (Labels)"],
      ["Ash", 31, "p", 28, "p", 340, null],
      ["Elm", 12, null, 17, null, 95, "e"],
      [],
      ["Special value"],
      [":", "not available"],
    ],
    `Ash = ${ONE} | Elm = ${OTHER}`,
  ],
  "a year joined to each bin names a block": [
    "Area,2019 0-4,2019 5-9,2019 10+,2020 0-4,2020 5-9,2020 10+ ¶ A,1,2,3,31,28,340",
    ONE,
    { value: 2020 },
  ],
  "panels side by side are one table": ["Age,People,,Age,People ¶ 0-4,31,,10+,340 ¶ 5-9,28,,,", ONE],
  "numbers in the names of other columns are no bins": [
    "Sex (2 categories) Code,Age (3 categories) Code,Age (3 categories),Observation ¶ 1,1,Aged 4 years and under,31 ¶ 1,2,Aged 5 to 9 years,28 ¶ 1,3,Aged 10 years and over,340",
    ONE,
  ],
  "codes with a year in them are no bins": [
    "age,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG ¶ Y_LT5,AT,2020,1, ¶ Y_GE5,AT,2020,2,p ¶ Y_LT5,EU27_2020,2020,3, ¶ Y_GE5,EU27_2020,2020,4,",
    "AT = 0..5:1 5..:2 | EU27_2020 = 0..5:3 5..:4",
  ],
  "a numeric first column names the rows": [
    "SA2_CODE_2021,Age_0_4_yr_M,Age_0_4_yr_F,Age_5ov_M,Age_5ov_F ¶ 107,1,9,2,9 ¶ 108,3,9,4,9",
    "107 = 0..5:1 5..:2 | 108 = 0..5:3 5..:4",
    { value: "m" },
  ],
  "an unnamed first column may be the ages": [",Men,Women ¶ 0,5,6 ¶ 1,7,8 ¶ 2,9,3", "0..1:5 1..2:7 2..3:9", {
    value: "men",
  }],
  "small suppressed counts are no bins": ["age,cases ¶ 0-4,<5 ¶ 5-9,5 ¶ 10-14,6 ¶ 15+,7", "5..10:5 10..15:6 15..:7"],
  "a misspelt option is refused": ["age,n ¶ 0-4,1", /no option "values"/, { values: "n" } as object],
});

Deno.test("a margin of error beside the value becomes a standard error", async () => {
  const { series, notes } = await readBins(file(SURVEY), { value: "Total" });
  assert.deepEqual(series[0].sd!.map(Math.round), [200, 0, 1000, 0]);
  assert.ok(notes.includes("The bins add up to the table's total."));
  assert.equal(Math.round((await readBins(file(SURVEY), { value: "Total", marginLevel: 0.95 })).series[0].sd![0]), 168);
  assert.equal((await readBins(file(SURVEY), { value: "Total", error: "none" })).series[0].sd, undefined);
});

Deno.test("the standard error of a mean is not given to the count beside it", async () => {
  assert.equal((await readBins(file(INCOMES), { value: "All" })).series[0].sd, undefined);
  const means = await readBins(file(INCOMES), { value: "all mean" });
  assert.deepEqual([means.kind, means.series[0].sd], ["mean", [30, 20, 700]]);
  assert.match(means.notes.join("\n"), /Numbers in thousands/);
});

Deno.test("margins of error in rows of their own join the rows that they belong to", async () => {
  const table = await readBins(file(
    'Kind,Total,"Less than $10,000","$10,000 or more",Median income (dollars) ¶ Ash!!Homes!!Estimate,"2,000",40.0%,60.0%,"12,000" ¶ ' +
      'Ash!!Homes!!Margin of Error,±90,±3.29,±1.645,±700 ¶ Elm!!Homes!!Estimate,900,25.5%,74.5%,"15,000" ¶ Elm!!Homes!!Margin of Error,±80,±4.935,±6.58,±800',
  ));
  const found = table.series.map(({ group, values, sd }) => [group, values, sd!.map(Math.round)]);
  assert.deepEqual(found, [["Ash / Homes", [40, 60], [2, 1]], ["Elm / Homes", [25.5, 74.5], [3, 4]]]);
  assert.match(table.notes.join("\n"), /percentages/);
});

Deno.test("the notes tell of each thing that was left out or does not add up", async () => {
  const { notes } = await readBins(file("age,n ¶ Under 5,1 ¶ 5-9,.. ¶ 10-14,3 ¶ 20+,4 ¶ Not stated,9 ¶ Total,50"));
  for (
    const said of [
      /start at 0/,
      /missing: "5-9"/,
      /No bin covers: "15 to 20"/,
      /not stated .*"Not stated \(9\)"/,
      /"8 against 50"/,
    ]
  ) {
    assert.match(notes.join("\n"), said);
  }
});

Deno.test("a table of bins reads back from its own tabulation", async () => {
  const table = await readBins(file(LONG), { value: "deaths", exposure: "pop" });
  assert.deepEqual(table.series[3], {
    group: "M / 2020",
    from: [0, 5],
    to: [5, Infinity],
    values: [7, 8],
    exposure: [71, 81],
  });
  assert.deepEqual((await readBins(table, { exposure: "exposure" })).series, table.series);
});
