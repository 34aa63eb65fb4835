/** The end of section 5.6: the covariance of two touching balls in four dimensions. */
import { eq, gp, type Polytope, polytope, type Region, table, total } from "unbin";
import { gaussLegendre } from "../../lib/math/gauss.ts";
import { average } from "../../lib/math/statistics.ts";
import { pointCloud } from "../../lib/regions/polytope.ts";
import type { Context, Replicate } from "../mod.ts";
import { approximateAll, EVERY_METHOD, METHODS, standardError } from "./paper_shared.ts";

/** Each ball's radius, and where its centre is on the first axis. */
const BALLS = [{ radius: 1, centre: 0 }, { radius: 2, centre: 3 }];
/** The printed covariance needs this variance and, unlike the rest of the paper, exp(−r²/2l²). */
const VARIANCE = 3, LENGTHSCALE = 2;
const COUNT = 10;
const data = "none";

/**
 * The covariance by quadrature. Each ball is a half disc of positions x along the axis and distances ρ from it, and
 * the kernel's mean over the directions across the axis is exp(−(Δx² + ρ² + ρ′²)/2ℓ²) sinh(c)/c, with c = ρρ′/ℓ².
 */
function exactCovariance(): number {
  const { nodes, weights } = gaussLegendre(20);
  const [first, second] = BALLS.map(({ radius, centre }) =>
    [...nodes].flatMap((s, i) =>
      [...nodes].map((t, j) => {
        const r = radius * s, rho = r * Math.sin(Math.PI * t), area = r * radius * weights[i] * Math.PI * weights[j];
        return { x: centre + r * Math.cos(Math.PI * t), rho, volume: 4 * Math.PI * rho ** 2 * area };
      })
    )
  );
  let covariance = 0;
  for (const a of first) {
    for (const b of second) {
      const c = a.rho * b.rho / LENGTHSCALE ** 2, square = (a.x - b.x) ** 2 + a.rho ** 2 + b.rho ** 2;
      covariance += a.volume * b.volume * Math.exp(-square / (2 * LENGTHSCALE ** 2)) * Math.sinh(c) / c;
    }
  }
  return VARIANCE * covariance;
}

/** Every way to walk from a corner of a grid's cell to the opposite one along `axes`: the cell's Kuhn simplexes. */
function walks(from: number[], axes: number[], step: number): number[][][] {
  if (axes.length === 0) return [[from]];
  return axes.flatMap((k) =>
    walks(from.with(k, from[k] + step), axes.filter((other) => other !== k), step).map((rest) => [from, ...rest])
  );
}

/** The balls as polytopes of equal volume: a cube's surface is cut into tetrahedra, made round, and joined to the centre. */
function balls(): Polytope[] {
  const corners = [-1, -1 / 3, 1 / 3], axes = [0, 1, 2, 3];
  const cells = corners.flatMap((a) => corners.flatMap((b) => corners.map((c) => [a, b, c])));
  const surface = axes.flatMap((k) =>
    [-1, 1].flatMap((side) => cells.flatMap((cell) => walks(cell.toSpliced(k, 0, side), axes.toSpliced(k, 1), 2 / 3)))
  );
  const simplexes = surface.map((face) => [[0, 0, 0, 0], ...face.map((v) => v.map((x) => x / Math.hypot(...v)))]);
  const swell = (Math.PI ** 2 / 2 / polytope(simplexes).volume) ** (1 / 4);
  return BALLS.map(({ radius, centre }) =>
    polytope(simplexes.map((simplex) => simplex.map((v) => v.map((x, k) => swell * radius * x + (k ? 0 : centre)))))
  );
}

function covarianceOf([a, b]: Region[]): number {
  return gp(eq({ variance: VARIANCE, lengthscale: LENGTHSCALE })).covariance([total(a)], [total(b)]).get(0, 0);
}

/** For each of some runs, the covariance from independent points and then from each method. */
export function someRuns(runs: number, { random }: Replicate): number[][] {
  const shapes = balls();
  const independent = ({ radius, centre }: typeof BALLS[number], b: number): Region => {
    const points = Array.from({ length: COUNT }, () => {
      const direction = [...random.normals(4)], scale = radius * random.uniform() ** (1 / 4) / Math.hypot(...direction);
      return direction.map((x, k) => scale * x + (k ? 0 : centre));
    });
    return pointCloud(points, shapes[b].volume);
  };
  return Array.from(
    { length: runs },
    () =>
      [BALLS.map(independent), ...EVERY_METHOD.map((method) => approximateAll(shapes, method, COUNT, random))]
        .map(covarianceOf),
  );
}

export async function hyperspheres(context: Context): Promise<void> {
  const batches = context.full ? Array<number>(10).fill(30) : [2], task = { module: import.meta.url, name: "someRuns" };
  const runs = (await context.replicates<number[][]>("Hyperspheres", task, batches)).flat(), exact = exactCovariance();
  context.settings({
    hyperspheres: { balls: BALLS, variance: VARIANCE, lengthscale: LENGTHSCALE, count: COUNT, runs: runs.length },
  });
  const rows = ["Independent points", ...Object.values(METHODS)].map((name, m) => {
    const errors = runs.map((run) => Math.abs(run[m] - exact));
    return { name, mean: average(runs.map((run) => run[m])), error: average(errors), se: standardError(errors) };
  });
  const byDefault = covarianceOf(balls());
  context.table(
    "hyperspheres",
    table({
      columns: ["Method", "Count", "Mean covariance", "Mean absolute error", "Its standard error"],
      rows: [
        ["Exact, by quadrature", null, exact, null, null],
        ...rows.map(({ name, mean, error, se }) => [name, COUNT, mean, error, se]),
        ["A polytope's own points", 256, byDefault, Math.abs(byDefault - exact), null],
      ],
    }),
    {
      caption: `The covariance of two touching balls of radii 1 and 2 in four dimensions, over ${runs.length} runs. ` +
        `Independent points are drawn in the true balls. The other methods work on polytopes of the same volumes, and ` +
        `spread their points evenly over the simplexes.`,
      data,
    },
  );
  context.compare({
    quantity: "Hyperspheres: exact covariance",
    published: 314,
    ours: exact,
    tolerance: { absolute: 1 },
    note: "It needs a variance of 3, which the paper does not state, and the kernel exp(−r²/2l²).",
    data,
  });
  const boxesNote =
    "The error of boxes is nearly all bias from the rim that they leave unfilled, so it depends on the " +
    "greedy search and its raster, which the paper does not specify.";
  for (const [{ name, error }, published, note] of [[rows[0], 50.0, undefined], [rows[3], 25.1, boxesNote]] as const) {
    context.compare({
      quantity: `Hyperspheres: error of ${COUNT} ${name.toLowerCase()}`,
      published,
      ours: error,
      tolerance: { relative: 0.1 },
      // Three standard errors of a mean absolute error of 100 runs. The paper does not say how many it made.
      chance: 0.23 * published,
      needsFull: true,
      note,
      data,
    });
  }
}
