/** Figures 7 and 8: the true inputs in two dimensions. The paper gives no hyperparameters here, so λ = β = 1 is kept. */
import { chart, type Figure, linspace, panels } from "unbin";
import { average } from "../../lib/math/statistics.ts";
import type { Context, Replicate } from "../mod.ts";
import { runChain, simulate } from "./paper.ts";
import { versus } from "./scatter.ts";

/** The true inputs, the readings and the estimates. */
type Placed = Record<"z" | "x" | "estimated", number[][]>;

export function locate(full: boolean, { random }: Replicate): Placed {
  const rows = simulate((u, v) => u * u + v * v, random, { axes: 2 });
  const { inputs } = runChain(rows, {
    lambda: 1,
    beta: 1,
    sampler: full ? "iba-akaho" : "collapsed",
    cycles: full ? 480 : 80,
  }, random);
  return { z: rows.z, x: rows.x, estimated: rows.y.map((_, i) => inputs.map((axis) => axis[i])) };
}

function distance(points: number[][], truth: number[][]): number {
  return average(points.map(([u, v], i) => (u - truth[i][0]) ** 2 + (v - truth[i][1]) ** 2));
}

function map(title: string, points: number[][], truth: number[][]): Figure {
  const turn = linspace(0, 2 * Math.PI, 73), levels = linspace(1, 9, 9);
  const [contourX, contourY] = [Math.cos, Math.sin].map((along) =>
    levels.flatMap((level) => [...turn.map((angle) => Math.sqrt(level) * along(angle)), null])
  );
  const [x, y] = [0, 1].map((k) => points.flatMap((point, i) => [point[k], truth[i][k], null]));
  const split = (rows: number[][]): Record<"x" | "y", number[]> => ({
    x: rows.map(([u]) => u),
    y: rows.map(([, v]) => v),
  });
  return chart({
    title: `${title}: ${distance(points, truth).toFixed(3)}`,
    x: "First input",
    y: "Second input",
    equalAspect: true,
  }, [
    { kind: "line", name: "Contours of the output, 1 to 9", x: contourX, y: contourY, colour: "grey", dash: "dot" },
    { kind: "line", name: "Error", x, y, colour: 3 },
    { kind: "points", name: "True input", ...split(truth), colour: "black", symbol: "x", size: 5 },
    { kind: "points", name: "Reading or estimate", ...split(points), colour: 0, symbol: "circle-open", size: 6 },
  ]);
}

export async function plane(context: Context): Promise<void> {
  const items = Array(context.full ? 50 : 3).fill(context.full), data = "synthetic";
  const sets = await context.replicates<Placed>("Two dimensions", { module: import.meta.url, name: "locate" }, items);
  const [{ z, x, estimated }] = sets, before = sets.map(({ x, z }) => distance(x, z));
  const after = sets.map(({ estimated, z }) => distance(estimated, z));
  context.figure("true-inputs", panels([map("Readings", x, z), map("Estimates", estimated, z)]), {
    caption:
      "Figure 7. Estimates move towards the true input's contour, not along it. Titles give the mean squared distance.",
    data,
  });
  context.figure(
    "distances",
    versus(before, after, { x: "Mean squared distance of the readings", y: "Mean squared distance of the estimates" }),
    {
      caption: "Figure 8. Under the line, the estimates are nearer to the true inputs than the readings are.",
      data,
    },
  );
  context.compare({
    quantity: "Squared distance to the true inputs saved in two dimensions (%)",
    published: 27,
    ours: 100 * (1 - average(after) / average(before)),
    tolerance: { absolute: 10 },
    comparable: false,
    needsFull: true,
    note: "The paper's figure is for its one example. Ours is over all the data sets.",
    data,
  });
}
