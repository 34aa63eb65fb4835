/** Figure 5 and table 6: points and boxes in three sets of polygons, and the error of their covariances. */
import {
  approximate,
  chart,
  type Figure,
  gp,
  type Layer,
  panels,
  type Polygon,
  polygon,
  type Random,
  table,
  total,
  union,
} from "unbin";
import { average } from "../../lib/math/statistics.ts";
import type { Context, Replicate } from "../mod.ts";
import {
  approximateAll,
  type Area,
  EVERY_METHOD,
  meanAbsoluteError,
  type Method,
  METHODS,
  paperKernel,
} from "./paper_shared.ts";

/** The paper's sets cannot be recovered. Ours are drawn from the areas nearest the middle of its square. */
const SETS = 3, AREAS_PER_SET = 4, NEAREST = 20;
const L = 1, DRAWN = 30;
const AXES = { x: "Easting (km)", y: "Northing (km)" };
/** For each count, the printed errors of points and of boxes. The last is printed as "< 0.00015". */
const PRINTED: Record<number, number[]> = {
  16: [0.0197, 0.0049],
  32: [0.0084, 0.0018],
  64: [0.0007, 0.0002],
  128: [0.0004, 0.00015],
};

const polygonsOf = (sets: Area[][]): Polygon[][] => sets.map((set) => set.map(({ geometry }) => polygon(geometry)));

const ringsOf = (set: Polygon[]): number[][][][] => set.map((area) => area.coordinates().flat());

function placed(sets: Polygon[][], method: Method, random: Random): Figure {
  const layers = sets.flatMap((set, s): Layer[] => {
    const { parts } = approximate(union(set), { method, count: DRAWN, random }), name = `Set ${s + 1}`;
    const boxes = parts.map(({ low: [x0, y0], high: [x1, y1] }) => [[[x0, y0], [x1, y0], [x1, y1], [x0, y1]]]);
    const [x, y] = [0, 1].map((k) => parts.map(({ low }) => low[k]));
    return [
      { kind: "shapes", name: "Output areas", colour: "grey", rings: ringsOf(set) },
      method === "boxes"
        ? { kind: "shapes", name, colour: s, rings: boxes, legend: false }
        : { kind: "points", name, colour: s, x, y, size: 4, symbol: ["circle", "square", "diamond"][s] },
    ];
  });
  return chart({ title: METHODS[method], ...AXES }, layers);
}

/** The covariance matrix of the sets from one placement, by count and then by method. */
export function onePlacement(
  _: number,
  { shared, random }: Replicate<{ sets: Area[][]; counts: number[] }>,
): number[][][] {
  const regions = polygonsOf(shared.sets).map(union), prior = gp(paperKernel(L));
  return shared.counts.map((count) =>
    EVERY_METHOD.map((method) => [...prior.covariance(approximateAll(regions, method, count, random).map(total)).data])
  );
}

export async function placement(context: Context, areas: Area[]): Promise<void> {
  const random = context.random.stream("placement"), order = [...random.permutation(NEAREST)];
  const sets = Array.from({ length: SETS }, () => order.splice(0, AREAS_PER_SET).map((i) => areas[i]));
  const counts = Object.keys(PRINTED).map(Number), runs = context.full ? 200 : 10, polygons = polygonsOf(sets);
  context.settings({ placement: { sets: SETS, areasPerSet: AREAS_PER_SET, nearest: NEAREST, l: L, counts, runs } });
  const outlines = polygons.map((set, s): Layer => ({
    kind: "shapes",
    name: `Set ${s + 1}`,
    colour: s,
    rings: ringsOf(set),
    legend: false,
  }));
  const maps = [
    ...EVERY_METHOD.map((method) => placed(polygons, method, random)),
    chart({ title: "Exact", ...AXES }, outlines),
  ];
  context.figure("placement", panels(maps, { columns: 2 }), {
    caption:
      `Figure 5. Three sets of output areas, each approximated by ${DRAWN} points or boxes. The exact method uses their outlines.`,
  });

  const task = { module: import.meta.url, name: "onePlacement" };
  const results = await context.replicates<number[][][]>("Placements", task, Array(runs).fill(0), { sets, counts });
  const exact = gp(paperKernel(L)).covariance(polygons.map((set) => total(union(set)))).data;
  const rows = counts.flatMap((count, c) =>
    EVERY_METHOD.map((method, m) => {
      const matrices = results.map((result) => result[c][m]);
      const averaged = exact.map((_, p) => average(matrices.map((matrix) => matrix[p])));
      const single = average(matrices.map((matrix) => meanAbsoluteError(matrix, exact)));
      const printed = method === "poisson-disc" ? null : PRINTED[count][+(method === "boxes")];
      return { count, method, single, averaged: meanAbsoluteError(averaged, exact), printed };
    })
  );
  context.table(
    "covariances",
    table({
      columns: ["Count", "Method", "One run (%)", "One run (km⁴)", "Mean of runs (km⁴)", "Printed"],
      rows: rows.map((
        r,
      ) => [r.count, METHODS[r.method], 100 * r.single / average(exact), r.single, r.averaged, r.printed]),
    }, { digits: 3 }),
    {
      caption:
        `Table 6. Mean absolute error of the covariances of the three sets against the exact ones, whose mean is ` +
        `${average(exact).toPrecision(3)} km⁴ (l = ${L} km, ${runs} runs). "Mean of runs" averages the matrices ` +
        `first. That removes most of the error of points, which is chance, and none of that of boxes, which is bias. ` +
        `The printed errors are on other polygons, and the last is an upper bound.`,
    },
  );
  for (const count of counts.slice(0, -1)) {
    const [points, , boxes] = rows.filter((row) => row.count === count);
    context.compare({
      quantity: `Table 6: error of ${count} points over that of ${count} boxes`,
      published: Number((points.printed! / boxes.printed!).toPrecision(2)),
      ours: points.single / boxes.single,
      tolerance: { relative: 0.5 },
      comparable: false,
      needsFull: true,
      note:
        "The paper's text says about 4, as its table does, on polygons that it does not name. Ours is for one run. " +
        `For the mean of ${runs} runs it is ${(points.averaged / boxes.averaged).toPrecision(2)}.`,
    });
  }
}
