// The sets that the scoreboard adds. Their originals here are invented, in the real ones' layouts.
import assert from "node:assert/strict";
import { CATALOGUE } from "../../data/catalogue.ts";
import { loadData } from "../../data/mod.ts";
import { contains, innerPoint } from "../../data/sets/geometry.ts";
import { sum } from "../../lib/math/statistics.ts";

const latin1 = (text) => Uint8Array.from(text, (letter) => letter.charCodeAt(0));
const prepare = (name, ...files) => CATALOGUE[name].recipes[0].prepare(files.map(latin1));
const standIn = async (name) => (await loadData(name, { simulated: true })).value;

Deno.test("the German table gives a row for each year, without its total and notes", async () => {
  const file = `GENESIS-Tabelle: 1\nBevölkerung;;\n;Stichtag;Stichtag\n;31.12.2000;31.12.2001\nunter 1 Jahr;1;2\n` +
    `1-Jährige;3;4\n2 Jahre und mehr;5;6\nInsgesamt;9;12\n____\n"Eine\n\nNotiz."\n© 2023\n`;
  assert.deepEqual(await prepare("germany-ages", file), {
    years: [2000, 2001],
    ages: [0, 1, 2],
    counts: [[1, 3, 5], [2, 4, 6]],
  });
});

Deno.test("the Swiss cube gives each sex by year and age, without the total of the ages", async () => {
  const file = `CHARSET="ANSI";\nSTUB="Geschlecht","Alter";\nHEADING="Jahr";\n` +
    `VALUES("Geschlecht")="Geschlecht - Total","Mann","Frau";\n` +
    `VALUES("Alter")="Alter - Total","0 Jahre","1 Jahr und mehr";\nVALUES("Jahr")="1860","1861";\n` +
    `DATA=\n44 66 11 22 33 44\n4 6 1 2 3 4\n40 60 10 20 30 40;`;
  assert.deepEqual(await prepare("switzerland-ages", file), {
    years: [1860, 1861],
    ages: [0, 1],
    counts: [[11, 33], [22, 44]],
    men: [[1, 3], [2, 4]],
    women: [[10, 30], [20, 40]],
  });
});

Deno.test("incomes are matched to their true figures by id", async () => {
  const bands = "id,lo,hi,count\nb,0,10,1\nb,10,,2\na,0,10,3\na,10,,4\n";
  const truth = "id,set,mean,median,gini,p90\na,micro,12,11,0.3,20\nb,county,15,14,0.4,\n";
  assert.deepEqual(await prepare("incomes", bands, truth), {
    from: [0, 10],
    counties: [{ id: "b", counts: [1, 2], mean: 15, median: 14, gini: 0.4 }],
    surveys: [{ id: "a", counts: [3, 4], mean: 12, median: 11, gini: 0.3 }],
  });
});

Deno.test("a pair has a second indicator only where its column is filled, even with a zero", async () => {
  const file = "pair,source,freq,conversion,year,period,truth,x,x2\n" +
    "a~b,S,4,sum,1990,1,1,2,0\na~b,S,4,sum,1990,2,4,5,6\nc~d,T,12,mean,2001,1,7,8,\n";
  const { pairs: [two, one] } = await prepare("series-pairs", file);
  assert.deepEqual([two.values, two.indicators, one.indicators], [[1, 4], [[2, 5], [0, 6]], [[8]]]);
  assert.deepEqual([one.name, one.frequency, one.conversion, one.firstYear], ["c~d", 12, "mean", 2001]);
});

Deno.test("a nested map's properties are its measurements alone", async () => {
  const files = [1, 2, 3].flatMap((n) => [{ id: "big", n }, { id: "small", parent: "big", n, area: 5, one: 1 }])
    .map((properties) => JSON.stringify({ features: [{ properties, geometry: null }] }));
  assert.deepEqual((await prepare("nested-maps", ...files))["new-york"], {
    fine: [{ type: "Feature", id: "small", parent: "big", properties: { n: 2 }, geometry: null }],
    coarse: [{ type: "Feature", id: "big", properties: { n: 2 }, geometry: null }],
  });
});

Deno.test("tracts get their parents and counts, with the same properties as their stand-ins", async () => {
  const geometry = { type: "Polygon", coordinates: [[[0, 0], [1, 0], [1, 1], [0, 0]]] };
  const tractOf = async (name, row) => {
    const { properties } = (await standIn(name)).features[0];
    const { dear: _dear, cases: _cases, over65: _over65, ...measured } = properties;
    const features = [{ type: "Feature", properties: { ...measured, ...row }, geometry }];
    const [tract] = (await prepare(name, JSON.stringify({ type: "FeatureCollection", features }))).features;
    assert.deepEqual(Object.keys(tract.properties).sort(), Object.keys(properties).sort());
    return tract;
  };
  const town = await tractOf("boston", { poltract: "0007", TOWN: "A", C35_50: 3, co50k: 4 });
  assert.deepEqual([town.id, town.parent, town.properties.dear], ["0007", "A", 7]);
  const county = await tractOf("new-york", { AREAKEY: "36001000200", TRACTCAS: 2.04, POP8: 200, PCTAGE65P: 0.1499 });
  assert.deepEqual([county.parent, county.properties.cases, county.properties.over65], ["36001", 2, 30]);
});

Deno.test("simulated nations have the real ones' dimensions, and cohorts that last", async () => {
  for (const [name, size] of [["germany-ages", [22, 86]], ["switzerland-ages", [161, 100]]]) {
    const { counts } = await standIn(name);
    assert.deepEqual([counts.length, counts[0].length], size);
    const drift = (older) =>
      sum(counts[15].slice(0, 40).map((count, age) => Math.abs(count - counts[16][age + older])));
    assert.ok(drift(1) < drift(0) / 2, name);
  }
});

Deno.test("simulated incomes have their medians in the right band, and pairs have whole years", async () => {
  const { from, counties, surveys } = await standIn("incomes");
  assert.deepEqual([from.length, counties.length, surveys.length], [16, 300, 13]);
  for (const { counts, median, mean, gini } of counties) {
    const band = from.findLastIndex((bound) => bound <= median);
    assert.ok(sum(counts.slice(0, band)) <= sum(counts) / 2 && sum(counts.slice(0, band + 1)) >= sum(counts) / 2);
    assert.ok(mean > median && gini > 0.25 && gini < 0.65);
  }
  for (const { values, frequency, indicators } of (await standIn("series-pairs")).pairs) {
    assert.ok(values.length % frequency === 0 && indicators.every(({ length }) => length === values.length));
  }
});

Deno.test("simulated small zones lie in their parents, and add up to them", async () => {
  const maps = Object.values(await standIn("nested-maps"));
  assert.deepEqual(maps.map(({ fine, coarse }) => [fine.length, coarse.length]), [[506, 92], [281, 8], [100, 12]]);
  for (const { fine, coarse } of maps) {
    for (const { id, geometry, properties } of coarse) {
      const own = fine.filter(({ parent }) => parent === id);
      assert.ok(own.every((zone) => contains(geometry, innerPoint(zone.geometry))), id);
      for (const name in properties) assert.equal(sum(own.map((zone) => zone.properties[name])), properties[name]);
    }
  }
});
