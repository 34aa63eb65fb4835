import assert from "node:assert/strict";
import { Random, readBins, releaseCounts, releaseCurve, releaseMeans, releaseQuantiles, releaseTotals } from "unbin";
import { table, ungroup } from "unbin";
import { Folder, rowsOf } from "../cli/support.ts";
import { close, rejects, times } from "../support.ts";

const ages = times(400, (i) => i % 40);
const edges = [0, 10, 20, 30, 40];
const groups = { by: ages.map((_, i) => i < 120 ? "north" : "south"), groups: ["north", "south"] };
const options = () => ({ edges, epsilon: 2, random: new Random(1) });
const bounds = [0, 50];

Deno.test("ungroup takes a release, as an object or saved, just as it takes its bins, its noise and its kind", async () => {
  const releases = [
    releaseCounts(ages, options()),
    releaseTotals(ages, ages, { ...options(), bounds }),
    releaseMeans(ages, ages, { ...options(), bounds }),
    releaseTotals(ages, ages, { ...options(), ...groups, bounds }),
  ];
  for (const release of releases) {
    const series = (release.group ? groups.groups : [undefined]).map((group) => {
      const { values, sd } = group ? release.select(group) : release;
      return { group, from: edges.slice(0, -1), to: edges.slice(1), values, sd };
    });
    const expected = await ungroup(series, { kind: release.statistic, step: 5 });
    const saved = JSON.stringify(release);
    for (const source of [release, JSON.parse(saved), await readBins(new Blob([saved]))]) {
      const result = await ungroup(source, { step: 5 });
      assert.deepEqual([result.kind, result.groups], [release.statistic, expected.groups]);
      close([...result.estimate, ...result.upper], [...expected.estimate, ...expected.upper], 1e-9);
      assert.match(table(result).text(), /NOT PRIVATE/);
    }
  }
});

Deno.test("ungroup takes the bins of a curve, and refuses a release that has none", async () => {
  assert.equal((await ungroup(await releaseCurve(ages, ages, { bounds, epsilon: 5 }), { step: 13 })).kind, "mean");
  await rejects(ungroup(releaseCounts(null, { ...groups, epsilon: 1 })), /no bins along one axis/);
  await rejects(ungroup(releaseQuantiles(ages, ages, { ...options(), bounds })), /no bins along one axis/);
});

Deno.test("the command ungroups a saved release", async () => {
  using folder = new Folder({
    "r.json": JSON.stringify(releaseCounts(ages, { ...options(), ...groups, epsilon: 60 })),
  });
  const { code, stdout, stderr } = await folder.unbin("ungroup r.json --step 20");
  assert.equal(code, 0, stderr);
  assert.match(stdout, /^group,from,to,estimate,lower,upper,warning\nnorth,0,20,/);
  close(rowsOf(stdout).slice(1).map((row) => Number(row[3])), [60, 60, 140, 140], 0.01);
});
