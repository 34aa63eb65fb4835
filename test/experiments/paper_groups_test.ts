import assert from "node:assert/strict";
import { box, gp, total, union } from "unbin";
import { fromAreas } from "../../experiments/sheffield_polygons/paper_groups.ts";
import { paperKernel } from "../../experiments/sheffield_polygons/paper_shared.ts";

Deno.test("summing the areas' covariances by group gives the posterior of their unions", () => {
  const areas = [0, 1, 2, 3, 4].map((k) => box([k, 0], [k + 1, 1 + k / 4]));
  const members = [[0, 3], [1], [2, 4]];
  const totals = [70, 20, 95];
  const prior = gp(paperKernel(1.5, 30));
  const groups = members.map((group) => total(union(group.map((i) => areas[i]))));
  const expected = prior.condition(groups, totals, { noise: 1 }).predictMean(areas.map(total));
  fromAreas(prior.covariance(areas.map(total)).data, members, totals)
    .forEach((value, i) => assert.ok(Math.abs(value - expected[i]) < 1e-9));
});
