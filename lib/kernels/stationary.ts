/** EQ and the Matérn family: kernels of the distance r, measured in lengthscales along each axis. */
import { isList, knownOptions } from "../base/checks.ts";
import { InputError } from "../base/errors.ts";
import { decayInPlace } from "../linalg/elementwise.ts";
import type { Matrix } from "../linalg/matrix.ts";
import { allPoints, type Shapes } from "../regions/design.ts";
import { intervalRows } from "./axis/intervals.ts";
import { EQ, FAR, type Profile, PROFILES, Samples } from "./axis/profiles.ts";
import { type AxisFactor, Kernel, type KernelJSON, type Parameter, parameter, revalued, type Rows } from "./kernel.ts";
import { maternMixture } from "./mixture.ts";
import { planarEq } from "./planar/eq.ts";
import { planarMatern } from "./planar/matern.ts";
import { withPolygons } from "./planar/rows.ts";
import { productRows, range, sumRows, withVariance } from "./rows.ts";

/** Options of `eq` and the Matérn kernels. `fit` treats a value given here as one more place to start. */
export interface StationaryOptions {
  /** The variance of the function at a point. 1 by default. */
  variance?: number;
  /** One number, or one per axis. Left out it is 1, and `fit` learns one per axis (one in all for polygons). */
  lengthscale?: number | ArrayLike<number>;
}

/** EQ needs no square root, and its slope along an axis is that axis's squared distance times its value. */
function eqPointRows(lengthscales: readonly number[], a: Shapes, b: Shapes): Rows {
  return (i, count, values, slopes) => {
    values.fill(0, 0, count);
    lengthscales.forEach((length, k) => {
      const x = a.axes[k].low[i],
        others = b.axes[k].low,
        rate = 1 / length,
        own = slopes?.length === 1 ? undefined : slopes?.[k];
      for (let j = 0; j < count; j++) {
        const distance = (x - others[j]) * rate, square = distance * distance < FAR ? distance * distance : FAR;
        values[j] += square / 2;
        if (own) own[j] = square;
      }
    });
    if (slopes?.length === 1) { for (let j = 0, [slope] = slopes; j < count; j++) slope[j] = 2 * values[j]; }
    decayInPlace(values, count);
    for (const slope of slopes ?? []) for (let j = 0; j < count; j++) slope[j] *= values[j];
  };
}

function pointRows(profile: Profile, lengthscales: readonly number[], a: Shapes, b: Shapes): Rows {
  const samples = new Samples(b.count), { z } = samples, rates = lengthscales.map((length) => profile.rate / length);
  const addSquares = (out: Float64Array, i: number, k: number, count: number): void => {
    const x = a.axes[k].low[i], others = b.axes[k].low, rate = rates[k];
    for (let j = 0; j < count; j++) {
      const distance = Math.min(Math.abs(x - others[j]) * rate, FAR);
      out[j] += distance * distance;
    }
  };
  return (i, count, values, slopes) => {
    z.fill(0, 0, count);
    for (let k = 0; k < rates.length; k++) addSquares(z, i, k, count);
    for (let j = 0; j < count; j++) z[j] = Math.sqrt(z[j]);
    profile.evaluate(samples, count, false);
    values.set(samples.value.subarray(0, count));
    if (slopes?.length === 1) return slopes[0].set(samples.slope.subarray(0, count));
    // Each axis takes its share of the squared distance.
    slopes?.forEach((slope, k) => {
      addSquares(slope.fill(0, 0, count), i, k, count);
      for (let j = 0; j < count; j++) slope[j] *= z[j] > 1e-150 ? samples.slope[j] / (z[j] * z[j]) : 0;
    });
  };
}

export class Stationary extends Kernel {
  readonly profile: Profile;

  constructor(readonly name: keyof typeof PROFILES, readonly parameters: readonly Parameter[]) {
    super();
    this.profile = PROFILES[name];
  }

  get variance(): number {
    return this.parameters[0].value;
  }

  get isotropic(): boolean {
    return !this.parameters[1].axes;
  }

  /** The lengthscale along each of so many axes. */
  lengthscales(dimension: number): number[] {
    const given = this.parameters.slice(1).map(({ value }) => value);
    if (this.isotropic) return Array(dimension).fill(given[0]);
    if (given.length === dimension) return given;
    throw new InputError(
      `The ${this.name} kernel has ${given.length} lengthscales but the measurements have dimension ${dimension}. ` +
        `Give one lengthscale, or one per axis.`,
    );
  }

  override get stationary(): boolean {
    return true;
  }

  with(values: ArrayLike<number>): Kernel {
    return new Stationary(this.name, revalued(this.parameters, values));
  }

  override suitedTo({ axes, rings }: Shapes): Kernel {
    if (this.parameters[1].given || axes.length === 1 || rings) return this;
    const lengths = axes.map((_, k) => parameter(`lengthscale[${k}]`, "length", undefined, [k]));
    return new Stationary(this.name, [this.parameters[0], ...lengths]);
  }

  override alongAxes(dimension: number): AxisFactor[] | undefined {
    if (this.profile !== EQ) return super.alongAxes(dimension);
    return this.lengthscales(dimension).map((lengthscale, k) => ({
      kernel: eq({ variance: k ? 1 : this.variance, lengthscale }),
      slots: [k ? undefined : 0, this.isotropic ? 1 : k + 1],
    }));
  }

  rows(a: Shapes, b: Shapes): Rows {
    const lengthscales = this.lengthscales(a.axes.length), { smoothness } = this.profile, { isotropic } = this;
    const boxes = (): Rows => this.#boxRows(lengthscales, a, b);
    if (!a.rings && !b.rings) return withVariance(this.variance, boxes());
    const polygons = (slopes: boolean): Matrix[] =>
      this.profile === EQ
        ? planarEq(a, b, lengthscales, slopes)
        : planarMatern([a, b], { smoothness, lengthscales, isotropic }, slopes);
    return withVariance(this.variance, withPolygons([a, b], polygons, boxes));
  }

  #boxRows(lengthscales: number[], a: Shapes, b: Shapes): Rows {
    if (allPoints(a) && allPoints(b)) {
      return this.profile === EQ ? eqPointRows(lengthscales, a, b) : pointRows(this.profile, lengthscales, a, b);
    }
    const acrossAxes = (profile: Profile, stretch: number): Rows =>
      productRows(
        lengthscales.map((length, k) => ({
          rows: intervalRows(profile, length * stretch, a.axes[k], b.axes[k]),
          slots: [this.isotropic ? 0 : k],
        })),
        b.count,
      );
    // EQ is a product across axes (equation 6 of Smith et al.). Matérn is not, but it is a mixture of such products.
    if (this.profile === EQ || lengthscales.length === 1) return acrossAxes(this.profile, 1);
    const slots = range(this.parameters.length - 1), mixture = maternMixture(this.profile.smoothness);
    return sumRows(mixture.map(({ stretch, weight }) => ({ rows: acrossAxes(EQ, stretch), slots, weight })), b.count);
  }

  toJSON(): KernelJSON {
    const lengths = this.parameters.slice(1).map(({ value }) => value);
    return { type: this.name, variance: this.variance, lengthscale: this.isotropic ? lengths[0] : lengths };
  }
}

function stationary(name: keyof typeof PROFILES, options: StationaryOptions): Kernel {
  knownOptions(options, name, ["variance", "lengthscale"]);
  const { variance, lengthscale } = options;
  if (isList(lengthscale) && lengthscale.length === 0) throw new InputError("lengthscale is empty. Give one per axis.");
  const lengths = isList(lengthscale)
    ? Array.from(
      lengthscale as ArrayLike<number>,
      (value, k) => parameter(`lengthscale[${k}]`, "length", value ?? NaN, [k]),
    )
    : [parameter("lengthscale", "length", lengthscale as number | undefined)];
  return new Stationary(name, [parameter("variance", "variance", variance), ...lengths]);
}

/**
 * The exponentiated quadratic, variance × exp(−r²/2), for infinitely smooth functions.
 *
 * ```ts
 * import { eq } from "unbin";
 * eq({ variance: 4, lengthscale: [10, 0.5] });
 * ```
 */
export function eq(options: StationaryOptions = {}): Kernel {
  return stationary("eq", options);
}

/** Matérn ½, variance × exp(−r), for functions that are continuous but rough. */
export function matern12(options: StationaryOptions = {}): Kernel {
  return stationary("matern12", options);
}

/** Matérn 3⁄2, variance × (1 + √3 r) exp(−√3 r), for functions with one derivative. */
export function matern32(options: StationaryOptions = {}): Kernel {
  return stationary("matern32", options);
}

/** Matérn 5⁄2, variance × (1 + √5 r + 5r²/3) exp(−√5 r), for functions with two derivatives. */
export function matern52(options: StationaryOptions = {}): Kernel {
  return stationary("matern52", options);
}
