// Invented tables, written as Nordic, Swiss and Spanish offices write theirs.
import assert from "node:assert/strict";
import { readBins, readTable } from "../../../lib/io/mod.ts";
import { bins, cases, file } from "../support.ts";

const HEAD = `CHARSET="ANSI"; ¶ LANGUAGE="en"; ¶ TITLE="People; by age" ¶ " and sex"; ¶ UNITS="persons"; ¶
STUB="age"; ¶ STUB[fr]="âge"; ¶ HEADING="sex"; ¶ VALUES("age")="0-14", ¶ "15+"; ¶ VALUES[fr]("âge")="a","b"; ¶
CODES("age")="A","B"; ¶ VALUES("sex")="men","women"; ¶ NOTE("sex")="DATA=1; (so)"; ¶`;
const BOTH = "men = 0..15:410 15..:880 | women = 0..15:395 15..:860";

cases({
  "a PC-Axis cube gives a series for each value of its other variables": [`${HEAD} DATA= ¶ 410 395 ¶ 880 860;`, BOTH],
  "cells may be separated by tabs or commas, with no last semicolon": [`${HEAD} DATA= ¶ 410\t395,880 860 ¶`, BOTH],
  "in PC-Axis a dash is nil and dots are missing": [
    `${HEAD} DATA= ¶ "-" ".." ¶ 880 1.250;`,
    "men = 0..15:0 15..:880 | women = 15..:1.25",
  ],
  "rows that a sparse file omits are zero": [
    `${HEAD} KEYS("age")=CODES; ¶ DATA= ¶ "B",880 860 ¶ ;`,
    "men = 0..15:0 15..:880 | women = 0..15:0 15..:860",
  ],
  "an unknown key is refused": [
    `${HEAD} KEYS("age")=VALUES; ¶ DATA= ¶ "B",880 860;`,
    /"B" in DATA is no value of "age"/,
  ],
  "a cube that lacks cells is refused": [`${HEAD} DATA= ¶ 410 395 880;`, /3 cells where 4 are declared/],
  "a cube cut off within its last number is refused": [`${HEAD} DATA= ¶ 410 395 880 8`, /unfinished/],
  "a cube cut off before its data is refused": [HEAD, /unfinished/],
});

Deno.test("a PC-Axis file is one row for each cell, and keeps its title", async () => {
  const sheet = await readTable(file(`${HEAD} DATA= ¶ 410 395 ¶ 880 860;`));
  assert.deepEqual(sheet.records()[1], { age: "0-14", sex: "women", value: 395 });
  assert.match(sheet.notes[0], /"People; by age and sex", "persons"/);
});

Deno.test("the declared code page is used unless the file is UTF-8, and codes tell namesakes apart", async () => {
  const text = `AXIS-VERSION="2006";\r\nCODEPAGE="iso-8859-15";\r\nSTUB="kommun","ålder";\r\n` +
    `VALUES("kommun")="Våler","Våler";CODES("kommun")="31","34";VALUES("ålder")="0-4 år","5+ år";DATA=1 2 3 4;`;
  for (const bytes of [Uint8Array.from(text, (letter) => letter.charCodeAt(0)), file(`\ufeff${text}`)]) {
    assert.equal(await bins(bytes), "Våler (31) = 0..5:1 5..:2 | Våler (34) = 0..5:3 5..:4");
  }
});

Deno.test("what is measured brings its own unit", async () => {
  const cube = file(
    `MATRIX="D";STUB="age";HEADING="what";CONTVARIABLE="what";VALUES("age")="0-14","15+";VALUES("what")="Deaths","Risk";` +
      `UNITS("Deaths")="persons";UNITS("Risk")="per 1000";DATA=4 0.2 90 9.5;`,
  );
  assert.deepEqual((await readTable(cube)).records()[1], { age: "0-14", what: "Risk", value: 0.2, unit: "per 1000" });
  assert.equal((await readBins(cube, { where: "what=Risk" })).kind, "mean");
  assert.equal((await readBins(cube, { where: "what=Deaths" })).kind, undefined);
});
