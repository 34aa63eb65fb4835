import assert from "node:assert/strict";
import { readBins } from "../../../lib/io/mod.ts";
import { cases, file } from "../support.ts";

const BINS = "0..5:3 5..10:4";

cases({
  "from, to and count read as they are": ["from,to,count ¶ 5,10,4 ¶ 0,5,3", BINS],
  "edges may have other usual names": ["n,age_lower,age_upper ¶ 3,0,5 ¶ 4,5,10", BINS],
  "edges that follow on need no known names": ["alku,loppu,n ¶ 0,5,3 ¶ 5,10,4 ¶ 10,20,1", `${BINS} 10..20:1`],
  "a row of units may follow the header": ["from,to,count,mean ¶ years,years,persons,kg ¶ 0,5,3,1 ¶ 5,10,4,2", BINS],
  "a row of units may be all dashes": ["from,to,count ¶ -,-,- ¶ 0,5,3 ¶ 5,10,4", BINS],
  "edges need no header": [[[0, 5, 3], [5, 10, 4]], BINS],
  "edges can be named": ["a,n,b ¶ 0,3,5 ¶ 5,4,10", BINS, { from: "a", to: "b" }],
  "upper edges just below the next bin are inclusive": ["start,end,count ¶ 0,4,3 ¶ 5,9,4", BINS],
  "inclusive edges may be single years": ["from,to,count ¶ 0,0,1 ¶ 1,4,3 ¶ 5,9,4", "0..1:1 1..5:3 5..10:4"],
  "such edges can be said to be exclusive": ["from,to,count ¶ 0,4,3 ¶ 5,9,4", "0..4:3 5..9:4", { ends: "exclusive" }],
  "overlaps, repeats and gaps are data": [
    "from,to,metres ¶ 0,8,33.47 ¶ 2.5,3.5,3.49 ¶ 4,6,9.56 ¶ 7,8,8.27 ¶ 7,8,8.1",
    "0..8:33.47 2.5..3.5:3.49 4..6:9.56 7..8:8.27 7..8:8.1",
  ],
  "a row that spans the others and holds their sum is a total": ["from,to,count ¶ 0,5,3 ¶ 5,10,4 ¶ 0,10,7", BINS],
  "a row that spans the others with another value is data": [
    "from,to,count ¶ 0,5,3 ¶ 5,10,4 ¶ 0,10,8",
    "0..5:3 0..10:8 5..10:4",
  ],
  "a row labelled as the total is set aside": ["from,to,count ¶ 0,5,3 ¶ 5,10,4 ¶ Total,,7", BINS],
  "the last bin may be open": ["from,to,count ¶ 0,5,3 ¶ 5,Inf,4", "0..5:3 5..:4"],
  "the last bin may have no upper edge": ["from,to,count ¶ 0,4,3 ¶ 5,9,4 ¶ 10+,,1", `${BINS} 10..:1`],
  "an empty value leaves its bin out": ["from,to,count ¶ 0,5,3 ¶ 5,10,4 ¶ 10,15,", BINS],
  "the output of ungroup reads back": [
    "group,from,to,estimate,lower,upper ¶ A,0,5,3,2,4 ¶ A,5,10,4,3,5 ¶ B,0,5,1,0,2 ¶ B,5,10,2,1,3",
    `A = ${BINS} | B = 0..5:1 5..10:2`,
  ],
  "an interval around a value is no bin": ["age,estimate,lower,upper ¶ 0-4,3,1,6 ¶ 5-9,4,2,9", BINS],
  "bins of two variables are a choice": [
    "x_from,x_to,y_from,y_to,count ¶ 0,5,0,1,3 ¶ 5,10,0,1,4",
    /`from: "x_from"` `to: "x_to"`, or `from: "y_from"`/,
  ],
  "a reversed bin is refused": ["from,to,count ¶ 0,5,3 ¶ 10,5,4", /row 3: .* reversed/],
  "an empty bin is refused": ["from,to,count ¶ 0,5,3 ¶ 5,5,4 ¶ 5,10,1", /row 3: .* empty/],
  "a lower edge of NaN is refused": ["from,to,count ¶ NaN,5,3 ¶ 5,10,4", /row 2: "from" is "NaN"/],
  "an upper edge of NaN is refused": [{ from: [0, 5], to: [5, NaN], count: [3, 4] }, /row 2: "to" is "NaN"/],
  "a value of NaN is refused": ["from,to,count ¶ 0,5,3 ¶ 5,10,NaN", /row 3: "count" is NaN/],
  "an infinite value is refused": ["from,to,count ¶ 0,5,Infinity ¶ 5,10,4", /row 2: .* not a finite number/],
  "an infinite lower edge is refused": ["from,to,count ¶ -Inf,5,3 ¶ 5,10,4", /row 2: "from" is "-Inf"/],
  "an open bin before the last is refused": ["from,to,count ¶ 0,Infinity,3 ¶ 5,10,4", /row 2: .* not the last/],
  "a negative standard error is refused": ["from,to,count,sd ¶ 0,5,3,1 ¶ 5,10,4,-1", /row 3: .* negative/],
  "a named error that is missing is refused": ["from,to,count,u ¶ 0,5,3,1 ¶ 5,10,4,", /row 3: .* no error/, {
    error: "u",
  }],
  "a table of no rows is refused": [{ from: [], to: [], count: [] }, /no rows/],
});

Deno.test("a private histogram brings its sd, and keeps its negative counts", async () => {
  const { series } = await readBins(file("from,to,count,sd ¶ 0,5,-2,1.414 ¶ 5,10,120,1.414"));
  assert.deepEqual(series, [{ from: [0, 5], to: [5, 10], values: [-2, 120], sd: [1.414, 1.414] }]);
});

Deno.test("binned data gives counts, or means with the standard error of each", async () => {
  const table = file("from,to,count,mean,variance ¶ 0,1,4,2.5,16 ¶ 1,2,0,NaN,NaN ¶ 2,3,1,7, ¶ 3,4,4,1,4");
  const counts = await readBins(table);
  assert.deepEqual([counts.kind, counts.series[0].values, counts.series[0].sd], [undefined, [4, 0, 1, 4], undefined]);
  const means = await readBins(table, { value: "mean" });
  assert.deepEqual([means.kind, means.series], ["mean", [{
    from: [0, 2, 3],
    to: [1, 3, 4],
    values: [2.5, 7, 1],
    sd: [2, Math.sqrt(10), 1],
  }]]);
});

Deno.test("a value with no standard error takes the largest of its series, and is not taken as exact", async () => {
  const { series, notes } = await readBins(file("from,to,count,sd ¶ 0,5,3,2 ¶ 5,10,4, ¶ 10,15,4,1"));
  assert.deepEqual(series[0].sd, [2, 2, 1]);
  assert.match(notes.join("\n"), /largest error.*"5 to 10"/);
});
