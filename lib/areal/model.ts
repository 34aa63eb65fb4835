/** The model of values in the cells of an overlay. */
import { averageModels } from "../gp/cells/average.ts";
import { Ensemble } from "../gp/cells/ensemble.ts";
import { DenseField, type Field, PointField } from "../gp/cells/field.ts";
import { KERNELS, lazyFamily, type Observed, withPriors } from "../gp/cells/priors.ts";
import type { Family, Problem } from "../gp/cells/problem.ts";
import { gather, gatherSquares, scaleCells, type Sums, sumsOf } from "../gp/cells/sums.ts";
import { centroids } from "../kernels/elementary.ts";
import { planarMatern } from "../kernels/planar/matern.ts";
import { range } from "../kernels/rows.ts";
import type { Stationary } from "../kernels/stationary.ts";
import { average, extent, median } from "../math/statistics.ts";
import { assemble, type Design } from "../regions/design.ts";
import type { Outline, Overlay } from "./overlay.ts";

/** Up to so many source parts and cells, covariances are exact over the polygons. More are taken at their centroids. */
export const EXACT_PARTS = 600, EXACT_CELLS = 3000;
/** Beside the white noise, three digits of a covariance are plenty. The slack keeps the matrix positive definite. */
const FLOOR = 0.2, SLACK = 1e-3;
/** The weights' power is as likely to be exactly 1 as to be drawn around it. */
export const POWER = { mean: 1, sd: 0.6 };

function meansOver(outlines: readonly Outline[]): Design {
  return assemble(new Float64Array(outlines.length).fill(1), 2, (j) => [{ ...outlines[j], share: 1 }]);
}

function fieldOver(design: Design, kernel: Stationary, exact: number): Field {
  const { shapes } = design,
    settings = { smoothness: kernel.profile.smoothness, lengthscales: kernel.lengthscales(2), isotropic: true };
  if (design.size > exact) return new PointField(kernel, centroids(shapes));
  const [matrix] = planarMatern([shapes, shapes], { ...settings, floor: FLOOR }, false);
  matrix.diagonal().forEach((variance, j) => matrix.set(j, j, variance * (1 + SLACK)));
  return new DenseField(matrix);
}

/** For each of `count` zones, the cells that `zonesOf` puts in it. */
export function membership(count: number, cells: number, zonesOf: (cell: number) => readonly number[]): Sums {
  const rows = Array.from({ length: count }, (): number[] => []);
  for (let j = 0; j < cells; j++) for (const zone of zonesOf(j)) rows[zone].push(j);
  return sumsOf(rows);
}

export function cellsOfParts({ parts, cells }: Overlay): Sums {
  return membership(parts.length, cells.length, (j) => cells[j].part < 0 ? [] : [cells[j].part]);
}

/** The same problem with each source part as one cell. */
function coarsen(problem: Problem, overlay: Overlay): Problem {
  const { parts } = overlay, within = cellsOfParts(overlay);
  const base = gather(within, problem.base), weighted = scaleCells(within, problem.base);
  return {
    ...problem,
    base,
    sums: membership(problem.sums.count, parts.length, (p) => parts[p].zones),
    white: gatherSquares(weighted, problem.white).map((value, p) => value / base[p] ** 2),
    trends: problem.trends.map((trend) => gather(weighted, trend).map((value, p) => value / base[p])),
  };
}

/** The fields that an overlay's fits share, since their geometry is most of the work. */
export class MapModel {
  readonly #kernels: Stationary[][];
  readonly #families: Family[];
  readonly #cells: Design;
  readonly #fields = new Map<Stationary, Field>();

  constructor(private readonly overlay: Overlay) {
    const { parts, cells } = overlay,
      design = meansOver(parts),
      typical = Math.sqrt(median(parts.map(({ area }) => area)));
    const span = Math.max(...design.shapes.axes.map(({ low, high }) => extent(high)[1] - extent(low)[0]));
    const lengths = range(Math.ceil(Math.log2(span / typical)) + 2).map((k) => typical * 2 ** (k - 1));
    this.#kernels = KERNELS.map((kernel) => lengths.map((lengthscale) => kernel({ lengthscale }) as Stationary));
    this.#families = this.#kernels.map((row) => lazyFamily(row.length, (k) => fieldOver(design, row[k], EXACT_PARTS)));
    this.#cells = meansOver(cells);
  }

  /**
   * The kernel and its lengthscale are chosen on the sources alone, which is cheap. The two variances are then averaged
   * over on the cells. `density` is an ancillary weight per unit of mass, which enters with a learned power.
   */
  *fit(
    observed: Omit<Observed, "size" | "patchy">,
    { density, underlying }: { density?: Float64Array; underlying?: boolean },
  ): Generator<void, Ensemble> {
    const logs = density?.map(Math.log), level = logs ? average(logs) : 0;
    const mass = observed.mass.map((value, j) => logs ? value * Math.exp(POWER.mean * (logs[j] - level)) : value);
    const trends = (): Float64Array[] => logs ? [logs.map((log) => POWER.sd * (log - level))] : [];
    // The white noise is stated for a fifth of a source. Smaller cells vary more, up to a limit.
    const totals = gather(cellsOfParts(this.overlay), mass);
    const size = Float64Array.from(
      this.overlay.cells,
      ({ part }, j) => part < 0 ? 1 : Math.max(5 * mass[j] / totals[part], 0.05),
    );
    const problem = withPriors({ ...observed, mass, size, patchy: true }, trends, logs ? 1 : 0),
      votes = new Map<Stationary, number>();
    for (const { family, length, weight } of yield* averageModels(coarsen(problem, this.overlay), this.#families)) {
      const kernel = this.#kernels[family][length];
      votes.set(kernel, (votes.get(kernel) ?? 0) + weight);
    }
    const [[kernel]] = [...votes].sort((a, b) => b[1] - a[1]);
    if (!this.#fields.has(kernel)) this.#fields.set(kernel, fieldOver(this.#cells, kernel, EXACT_CELLS));
    const families = [{ size: 1, field: (): Field => this.#fields.get(kernel)! }];
    const members = yield* averageModels(problem, families, this.#cells.size > EXACT_CELLS ? 2 : 6);
    return new Ensemble(problem, families, members, underlying);
  }
}
