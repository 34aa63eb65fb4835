/** How each observation moves the posterior mean. This is found from public things alone, and never sees a value. */
import { perItem, positive } from "../base/checks.ts";
import { InputError } from "../base/errors.ts";
import { needsCells } from "../gp/model.ts";
import { Prior } from "../gp/prior.ts";
import { choosePath } from "../gp/solvers/choose.ts";
import type { InducingSolver } from "../gp/solvers/inducing.ts";
import { covariance, variances } from "../kernels/covariance.ts";
import { gram, lowRankRoot, Matrix, rowSquares } from "../linalg/mod.ts";
import { extent } from "../math/statistics.ts";
import { centresOf, type Design, designOf } from "../regions/design.ts";
import { at, type Measurement } from "../regions/measurement.ts";
import { Basis } from "./basis.ts";
import { limitRows, type PersonOptions, privateList, type ReleaseOptions, valuesAt } from "./options.ts";

/** The most rows without inducing points, and the most inducing points: a release holds a matrix of this order. */
export const MOST_ANCHORS = 2000;
/** The most rows × anchors. */
const MOST_ENTRIES = 5e7;

/** A checked public model of some observations. */
export interface Setting {
  prior: Prior;
  measurements: readonly Measurement[];
  design: Design;
  noise: Float64Array;
  /** The prior's constant mean. */
  level: number;
  /** The prior mean of each observation. */
  centres: Float64Array;
}

export function settingOf(prior: Prior, measurements: readonly Measurement[], noise: unknown): Setting {
  if (!(prior instanceof Prior)) {
    throw new InputError(
      "A release needs a prior, made by gp(kernel) from public knowledge and not fitted to the data.",
    );
  }
  if (needsCells(prior.model)) {
    throw new InputError(
      "A release needs a prior with no `link` and no `offset`, since its guarantee is proved for the linear model. " +
        "Remove them, or release bins and fit this prior to those.",
    );
  }
  const level = prior.model.mean, design = designOf(measurements, "measurements");
  if (level === "estimate") {
    throw new InputError(
      `\`mean: "estimate"\` would read the private values. Give a public mean, and add constant() to the kernel if unsure.`,
    );
  }
  if (design.size === 0) throw new InputError("measurements is empty. Give at least one measurement and its value.");
  const centres = design.mass.map((mass) => mass * level);
  if (centres.some((centre) => Math.abs(centre) > 1e40)) {
    throw new InputError("The prior's mean is too extreme. Use units that bring it below 1e40.");
  }
  return { prior, measurements, design, level, centres, noise: perItem(noise, "noise", design.size, positive) };
}

/** The setting of the rows that `maxRows` keeps, and a function that picks those rows' values. Owners are public. */
export function limitedSetting(
  prior: Prior,
  measurements: readonly Measurement[],
  options: PersonOptions & ReleaseOptions & { noise: unknown },
): { setting: Setting; pick(values: unknown): ArrayLike<unknown> } {
  const whole = settingOf(prior, measurements, options.noise);
  const { size } = whole.design;
  if (options.person !== undefined && privateList(options.person, "`person`").length !== size) {
    throw new InputError("measurements and `person` differ in length. Give one person for each row.");
  }
  const kept = limitRows([...measurements.keys()], options);
  if (kept.length === size) return { setting: whole, pick: (values) => valuesAt(values, size) };
  if (kept.length === 0) throw new InputError("No row has a `person`. Check that column.");
  const setting = settingOf(prior, kept.map((row) => measurements[row]), kept.map((row) => whole.noise[row]));
  const pick = (values: unknown): unknown[] => {
    const all = valuesAt(values, size);
    return kept.map((row) => all[row]);
  };
  return { setting, pick };
}

/** The rows of a covariance matrix that determine the rest, to within `tolerance` × `scale` of their variance. */
export function pivotsOf(among: Matrix, scale: Float64Array, tolerance: number): number[] {
  const root = lowRankRoot(among, scale, tolerance), pivots = new Set<number>();
  // By Cauchy–Schwarz, each row of a pivoted factor is largest at its pivot.
  for (let k = 0; k < root.rows; k++) {
    const sizes = root.row(k).map((value, j) => value * value / scale[j] || 0);
    pivots.add(sizes.indexOf(extent(sizes)[1]));
  }
  return [...pivots];
}

/** The full model is the sparse one on enough of its own measurements to determine them all. */
function spanning({ prior, measurements, design }: Setting): Measurement[] {
  if (design.size > MOST_ANCHORS) {
    throw new InputError(
      `There are ${design.size} measurements, and the limit without inducing points is ${MOST_ANCHORS}. ` +
        `Use gp(kernel, { inducing: 20 }), which also needs less noise.`,
    );
  }
  const among = covariance(prior.kernel, design), pivots = pivotsOf(among, among.diagonal(), 1e-13);
  if (pivots.length) return pivots.map((i) => measurements[i]);
  throw new InputError("The kernel gives every measurement no variance, or one that overflows. Check its scales.");
}

/** The sparse model of a setting, with the measurements that it rests on. */
export function sparseOf(setting: Setting): { solver: InducingSolver; anchors: readonly Measurement[] } {
  const { prior: { model }, design, noise } = setting, inducing = model.inducing ?? spanning(setting);
  const count = typeof inducing === "number" ? inducing : inducing.length;
  const most = Math.min(MOST_ANCHORS, Math.floor(MOST_ENTRIES / design.size));
  if (count > most) {
    throw new InputError(`A release on ${design.size} rows takes ${most} inducing points, not ${count}. Give fewer.`);
  }
  const path = choosePath({ ...model, solver: "auto", inducing }, design, [noise]);
  const solver = path.factor(model.kernel, noise) as InducingSolver;
  if (typeof inducing !== "number") return { solver, anchors: inducing };
  const axes = centresOf(solver.inducing);
  return { solver, anchors: Array.from(axes[0], (_, i) => at(axes.map((axis) => axis[i]))) };
}

/** The posterior of the coefficients w of a basis: its mean is Σᵢ rowᵢ (yᵢ − centreᵢ), and its covariance `spread`. */
export interface Influence extends Setting {
  solver: InducingSolver;
  basis: Basis;
  rows: Matrix;
  spread: Matrix;
  /** The length of the longest row. */
  longest: number;
}

/** A view of `count` consecutive rows. */
export function sliceRows({ columns, data }: Matrix, from: number, count: number): Matrix {
  return new Matrix(count, columns, data.subarray(from * columns, (from + count) * columns));
}

/** In the notation of the sparse solver, rowᵢ = A⁻¹ vᵢ / Dᵢ and `spread` = A⁻¹. */
export function influenceOf(setting: Setting): Influence {
  const { solver, anchors } = sparseOf(setting), { kernel } = setting.prior, m = anchors.length;
  const rows = new Matrix(setting.design.size, m);
  for (const { from, v } of solver.blocks) {
    rows.data.set(v.data, from * m);
    solver.inner.solveRows(sliceRows(rows, from, v.rows));
  }
  solver.diagonal.forEach((variance, i) => {
    for (let p = i * m; p < (i + 1) * m; p++) rows.data[p] /= variance;
  });
  const longest = Math.sqrt(extent(rowSquares(rows))[1]);
  if (!(longest < 1e80)) throw new InputError("The model overflows. Use units that bring its variances nearer to 1.");
  // The solver's nugget and jitter show in the first entry of its factor.
  const nugget = solver.prior.lower.get(0, 0) ** 2 / variances(kernel, designOf([anchors[0]], "anchors"))[0][0] - 1;
  const basis = new Basis(kernel, anchors.slice(), nugget);
  return { ...setting, solver, basis, rows, spread: solver.inner.inverse(), longest };
}

/** The covariance of the observations, noise included, under the full or the sparse model. */
export function observedCovariance(setting: Setting): Matrix {
  const { prior, design } = setting;
  let result: Matrix, diagonal = setting.noise;
  if (prior.model.inducing) {
    const { solver, anchors } = sparseOf(setting), v = new Matrix(design.size, anchors.length);
    for (const block of solver.blocks) v.data.set(block.v.data, block.from * v.columns);
    [result, diagonal] = [gram(v), solver.diagonal];
  } else result = covariance(prior.kernel, design);
  diagonal.forEach((variance, i) => result.set(i, i, result.get(i, i) + variance));
  return result;
}
