import assert from "node:assert/strict";
import { readBins } from "../../../lib/io/mod.ts";
import { cases, file } from "../support.ts";

const table = (header, values) =>
  `${header} ¶ ${
    ["0-14", "15-64", "65+", "Total"].slice(0, values.length).map((age, k) => `${age},${values[k]}`).join(" ¶ ")
  }`;
const RATES = [0.4, 3.1, 52.7];
const SHARES = [17.2, 64.1, 18.6];

function judged(what, kind, note, tables) {
  for (const [text, options] of tables) {
    Deno.test(`${text.split(" ¶ 0-14")[0]} holds ${what}`, async () => {
      const found = await readBins(file(text), options);
      assert.equal(found.kind, kind);
      if (note) assert.match(found.notes.join("\n"), note);
      else assert.doesNotMatch(found.notes.join("\n"), /rates or means/);
    });
  }
}

judged("rates", "mean", /are rates or means.*`kind`/, [
  ...[
    "Death rate",
    "deaths_per_100k",
    "Deaths per 1000",
    "Smokers (%)",
    "Sterbeziffer",
    "Arbeitslosenquote",
    "Taux de chômage",
  ]
    .map((name) => [table(`age,${name}`, RATES)]),
  ...["Fälle je 100 000", "死亡率", "mx", "Share who smoke", "Per cent in work"].map((
    name,
  ) => [table(`age,${name}`, RATES)]),
  [table("age,Rate per 100000", [4, 31, 527])],
  [table("age,In work", ["2%", "71%", "12%"])],
  [table("Deaths per thousand people ¶ age,Men", RATES)],
  [table("Table 3. Unemployment rates ¶ ¶ age,2020", RATES)],
  [table("age,nothing but an overall figure among them", [...RATES, 11.2])],
  ["unit,age,geo\\time\t2020 ¶ RT,Y_LT15,XA\t0.4 ¶ RT,Y_GE15,XA\t3.1"],
  ["measure,age,value ¶ Number,0-14,4 ¶ Number,15+,9 ¶ Rate,0-14,0.4 ¶ Rate,15+,3.1", { where: "measure=Rate" }],
  ["Death rates ¶ area,0-14,15+ ¶ Ash,0.4,3.1 ¶ Elm,0.5,2.9"],
  ['TITLE="Deaths";UNITS="per 1 000";STUB="age";VALUES("age")="0-14","15+";DATA=0.4 3.1;'],
]);

judged("shares of a whole", undefined, /shares of a whole/, [
  [table("age,Per cent", SHARES)],
  [table("age,proportion", [0.172, 0.641, 0.186])],
  [table("Percentage distribution ¶ age,2020", SHARES)],
  [`${table("age,share", [17.2, 60.1, 18.6])} ¶ Not stated,4.1`],
  ["age,Men %,Women % ¶ 0-14,9.1,8.5 ¶ 15+,40.2,42.2", { value: "Men" }],
]);

judged("what may be rates", undefined, /may be rates.*`kind: "mean"`/, [
  [table("Death rates ¶ age,Men", [4, 31, 527])],
  [table("age,Shares held", [4, 31, 527])],
  [table("age,Number of higher rate taxpayers", [4, 31, 527])],
]);

judged("counts", undefined, undefined, [
  [table("Deaths and death rates ¶ age,Men", [4, 31, 527, 562])],
  [table("age,Average population", [4.5, 31, 527, 562.5])],
  [table("Popolazione per età ¶ age,Corporate electorate", RATES)],
  ["Deaths and death rates ¶ age,deaths,rate ¶ 0-14,4.5,0.4 ¶ 15+,31.2,3.1", { value: "deaths" }],
]);

cases({
  "counts and rates in one column are refused": [
    "measure,age,value ¶ Number,0-14,4 ¶ Number,15+,9 ¶ Rate,0-14,0.4 ¶ Rate,15+,3.1",
    /mixes rates or means, in "Rate".*`where`/,
  ],
  "so are columns of both": ["age,deaths,rate ¶ 0-14,4,0.4 ¶ 15+,9,3.1", /mixes rates/, { value: "all" }],
});
