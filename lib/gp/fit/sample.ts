/** A part of a large problem, on which its hyperparameters are learned. */
import { range } from "../../kernels/rows.ts";
import { pick, vector } from "../../linalg/mod.ts";
import { cellsOf, ownersOf, pickSums } from "../../linalg/sums.ts";
import { NearestPoints } from "../../math/nearest.ts";
import { median } from "../../math/statistics.ts";
import { pickShapes } from "../../regions/shapes.ts";
import { Problem } from "../problem.ts";

/** The most sums that every step of a search can afford: in order on a line, and otherwise. */
const MOST_SUMS = { line: 3200, other: 1200 };
/** Off a line, a problem is also too large with more sums × cells than this. */
const MOST_PAIRS = 1e7;
/** The part then has about so many cells, which fit in tables, but never fewer sums than FEWEST_SUMS. */
const CELLS = 3000;
const FEWEST_SUMS = 200;
/** The part is so many clusters of neighbours, which keep the evidence of short lengthscales as well as of long ones. */
const CLUSTERS = 8;

/** How many sums to learn from. */
function affordable({ rows: { sums }, base, cells, model }: Problem): number {
  const isLine = cells.width.length === 1;
  if (isLine && model.solver !== "sparse") return ownersOf(sums, base.length) ? MOST_SUMS.line : MOST_SUMS.other;
  if (sums.count <= MOST_SUMS.other && sums.count * base.length <= MOST_PAIRS) return sums.count;
  return Math.min(MOST_SUMS.other, Math.max(FEWEST_SUMS, Math.floor(CELLS * sums.count / sums.cell.length)));
}

/** About `size` of the sums, in clusters. Distances are counted in typical cells along each axis. */
function clustered({ rows: { sums }, cells: { shapes } }: Problem, size: number): number[] {
  const places = shapes.axes.map(({ low, high }) => {
    const unit = median(high.map((end, j) => end - low[j])) || 1;
    return vector(sums.count, (i) => low[sums.cell[(sums.start[i] + sums.start[i + 1]) >> 1]] / unit);
  });
  const tree = new NearestPoints(places);
  const anchors = range(CLUSTERS).map((k) => Math.floor((k + 0.5) * sums.count / CLUSTERS));
  const found = anchors.flatMap((i) => tree.find(places.map((axis) => axis[i]), Math.ceil(size / CLUSTERS)));
  return [...new Set(found)].sort((a, b) => a - b);
}

/** The problem itself if it is small enough, and otherwise some of its sums with their cells. */
export function sampleOf(problem: Problem): Problem {
  const { rows, cells, events, noiseTerms, model } = problem;
  const size = affordable(problem);
  // The exact covariances are smooth in the hyperparameters, and a sparse field's choice of nodes is not.
  const exact = model.solver === "sparse" ? { ...model, solver: "auto" as const } : model;
  if (size >= rows.sums.count) return exact === model ? problem : new Problem({ ...problem, model: exact });
  const kept = clustered(problem, size);
  const used = [...new Set(kept.flatMap((i) => Array.from(cellsOf(rows.sums, i))))].sort((a, b) => a - b);
  const placeOf = new Map(used.map((j, k) => [j, k]));
  const sums = pickSums(rows.sums, kept);
  const [values, noise, trials] = [rows.values, rows.noise, rows.trials].map((list) => pick(list, kept));
  return new Problem({
    ...problem,
    model: exact,
    cells: { ...cells, shapes: pickShapes(cells.shapes, used), volume: pick(cells.volume, used) },
    rows: { sums: { ...sums, cell: sums.cell.map((j) => placeOf.get(j)!) }, values, noise, trials },
    events: events && { ...events, weights: events.weights && pick(events.weights, used) },
    noiseTerms: noiseTerms.map(({ name, weights }) => ({ name, weights: pick(weights, kept) })),
  });
}
