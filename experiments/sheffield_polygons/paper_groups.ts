/** Table 5: the populations of output areas from the totals of random groups of them. */
import { gp, Matrix, polygon, type Region, table, total, union } from "unbin";
import { apply, Cholesky } from "../../lib/linalg/mod.ts";
import { average, sum, variance } from "../../lib/math/statistics.ts";
import type { Context, Replicate } from "../mod.ts";
import {
  approximateAll,
  type Area,
  CENSUS_L,
  EVERY_METHOD,
  meanAbsoluteError,
  METHODS,
  paperKernel,
  standardError,
} from "./paper_shared.ts";

/** The paper's text says 40 groups, and its first author's notebook has 49. */
const GROUPS = 49, VARIANCE = 160, NOISE = 1;
/** For each count: the printed errors of the three methods, and their standard error. */
const PRINTED: Record<number, number[]> = {
  2: [242.3, 242.0, 198.0, 2.1],
  4: [209.2, 207.7, 183.8, 2.5],
  8: [194.4, 193.6, 185.1, 1.8],
  16: [187.3, 189.4, 187.1, 1.1],
  32: [186.1, 187.6, 185.7, 0.9],
  64: [185.5, 185.9, 185.4, 0.4],
};

/** Mean absolute errors on one grouping, in people per area but for `exactPerKm2`. */
interface Errors {
  /** By count, then by method. */
  approximate: number[][];
  /** By count, with that many boxes in each area, and a group made of its areas' boxes. */
  boxesByArea: number[];
  exact: number;
  exactPerKm2: number;
  areaWeighting: number;
}

interface Shared {
  areas: Area[];
  counts: number[];
  /** For each count, the result of `boxCovariance`. */
  covariances: Float64Array[];
}

/** The covariance of the areas' totals with `count` boxes in each. It does not depend on how they are grouped. */
export function boxCovariance(count: number, { shared: areas, random }: Replicate<Area[]>): Float64Array {
  const filled = approximateAll(areas.map(({ geometry }) => polygon(geometry)), "boxes", count, random);
  return gp(paperKernel(CENSUS_L, VARIANCE)).covariance(filled.map(total)).data;
}

/** The areas' posterior means K Aᵀ (A K Aᵀ + σ² I)⁻¹ y, where K is their covariance and A sums each group's members. */
export function fromAreas(covariance: Float64Array, members: number[][], totals: number[]): Float64Array {
  const size = Math.sqrt(covariance.length);
  const withGroups = Matrix.of(size, members.length, (i, g) => sum(members[g].map((j) => covariance[i * size + j])));
  const observed = Matrix.of(
    members.length,
    members.length,
    (g, h) => sum(members[g].map((i) => withGroups.get(i, h))) + (g === h ? NOISE : 0),
  );
  return apply(withGroups, Cholesky.of(observed).solve(Float64Array.from(totals)));
}

/** Draws a grouping, and predicts every area by each method. */
export function oneGrouping(_: number, { shared, random }: Replicate<Shared>): Errors {
  const zones = shared.areas.map(({ geometry }) => polygon(geometry)), people = shared.areas.map((a) => a.population);
  const groupOf = zones.map(() => random.integer(GROUPS)), labels = [...new Set(groupOf)];
  const members = labels.map((label) => [...zones.keys()].filter((i) => groupOf[i] === label));
  const groups = members.map((group) => union(group.map((i) => zones[i])));
  const totals = members.map((group) => sum(group.map((i) => people[i])));
  // The paper divides the totals by their standard deviation, and does not centre them.
  const unit = variance(totals), prior = gp(paperKernel(CENSUS_L, VARIANCE * unit));
  const predict = (standIn: (regions: Region[]) => Region[]): Float64Array =>
    prior.condition(standIn(groups).map(total), totals, { noise: NOISE * unit }).predictMean(standIn(zones).map(total));
  const exact = predict((regions) => regions);
  const weighted = zones.map(({ volume }, i) => {
    const g = labels.indexOf(groupOf[i]);
    return totals[g] * volume / groups[g].volume;
  });
  return {
    approximate: shared.counts.map((count) =>
      EVERY_METHOD.map((method) =>
        meanAbsoluteError(predict((regions) => approximateAll(regions, method, count, random)), people)
      )
    ),
    boxesByArea: shared.covariances.map((own) => meanAbsoluteError(fromAreas(own, members, totals), people)),
    exact: meanAbsoluteError(exact, people),
    exactPerKm2: average(exact.map((value, i) => Math.abs(value - people[i]) / zones[i].volume)),
    areaWeighting: meanAbsoluteError(weighted, people),
  };
}

export async function groupsTable(context: Context, areas: Area[]): Promise<void> {
  const counts = context.full ? Object.keys(PRINTED).map(Number) : [8], runs = context.full ? 14 : 1;
  context.settings({ groups: { groups: GROUPS, l: CENSUS_L, variance: VARIANCE, noise: NOISE, counts, runs } });
  const task = { module: import.meta.url, name: "oneGrouping" };
  const covariances = await context.replicates<Float64Array>(
    "Boxes in each area",
    { ...task, name: "boxCovariance" },
    counts,
    areas,
  );
  const results = await context.replicates<Errors>("Random groups", task, Array(runs).fill(0), {
    areas,
    counts,
    covariances,
  });
  const mean = (pick: (errors: Errors) => number): number => average(results.map(pick));
  const errors = counts.map((_, c) => EVERY_METHOD.map((_, m) => results.map(({ approximate }) => approximate[c][m])));
  const byArea = counts.map((_, c) => results.map(({ boxesByArea }) => boxesByArea[c]));
  const exact = results.map((result) => result.exact);

  const names = Object.values(METHODS);
  const rows = counts.map((
    count,
    c,
  ) => [count, ...errors[c].map(average), average(byArea[c]), average(exact), ...PRINTED[count].slice(0, 3)]);
  context.table(
    "groups",
    table({
      columns: ["Count", ...names, "Boxes in each area", "Exact", ...names.map((name) => `${name}, printed`)],
      rows,
    }),
    {
      caption:
        `Table 5. Mean absolute error in people per output area, from the totals of ${GROUPS} random groups, over ` +
        `${runs} grouping${
          runs > 1 ? "s" : ""
        }. The count is of points or boxes for each group, and for each area that is predicted. Under "Boxes in ` +
        `each area", a group is made of all its areas' boxes instead. The paper ` +
        `labels its errors people per km², but in those units the exact method's is ` +
        `${mean((r) => r.exactPerKm2).toFixed(0)}. Sharing each total by area gives ` +
        `${mean((r) => r.areaWeighting).toFixed(1)} people per area.`,
    },
  );

  // The paper's figures are of one grouping, so the spread between groupings is part of the chance.
  const compare = (quantity: string, ours: number[], [published, error]: number[], note?: string): void => {
    const chance = 3 * Math.hypot(error, standardError(ours), Math.sqrt(variance(exact)));
    context.compare({
      quantity: `Table 5: ${quantity} (people per area)`,
      published,
      ours: average(ours),
      tolerance: { relative: 0.03 },
      chance,
      needsFull: true,
      note,
    });
  };
  counts.forEach((count, c) => {
    const [points, disc, boxes, error] = PRINTED[count];
    compare(`${METHODS.points}, ${count}`, errors[c][0], [points, error]);
    compare(`${METHODS["poisson-disc"]}, ${count}`, errors[c][1], [disc, error]);
    const note = `With ${count} boxes for a whole group, as for points, ours is ` +
      `${average(errors[c][2]).toFixed(1)}. A group has about seven areas, so a few boxes leave some of them out.`;
    compare(`Boxes in each area, ${count}`, byArea[c], [boxes, error], note);
  });
  compare("exact, against the paper's 64 boxes", exact, PRINTED[64].slice(2));
}
