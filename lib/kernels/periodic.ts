import { knownOptions } from "../base/checks.ts";
import { InputError } from "../base/errors.ts";
import type { Shapes } from "../regions/design.ts";
import { type CosineSeries, fourierRows } from "./axis/fourier.ts";
import { type AxisFactor, Kernel, type KernelJSON, type Parameter, parameter, revalued, type Rows } from "./kernel.ts";
import { quadratureRows } from "./quadrature.ts";
import { productRows, withVariance } from "./rows.ts";

/** A kernel with a cosine series along each axis. Its parameters are a variance, a shape and a period, in that order. */
export class Periodic extends Kernel {
  constructor(
    readonly name: string,
    readonly parameters: readonly Parameter[],
    private readonly series: (shape: number) => CosineSeries,
  ) {
    super();
  }

  override get stationary(): boolean {
    return true;
  }

  with(values: ArrayLike<number>): Kernel {
    return new Periodic(this.name, revalued(this.parameters, values), this.series);
  }

  override alongAxes(dimension: number): AxisFactor[] {
    const unit = { kernel: this.with(this.parameters.map(({ value }, k) => k ? value : 1)), slots: [undefined, 1, 2] };
    return [{ kernel: this, slots: [0, 1, 2] }, ...Array(dimension - 1).fill(unit)];
  }

  rows(a: Shapes, b: Shapes): Rows {
    const [variance, shape, period] = this.parameters.map(({ value }) => value), series = this.series(shape);
    const boxes = (a: Shapes, b: Shapes): Rows =>
      productRows(
        a.axes.map((axis, k) => ({ rows: fourierRows(series, period, axis, b.axes[k]), slots: [0, 1] })),
        b.count,
      );
    return withVariance(variance, a.rings || b.rings ? quadratureRows(boxes, [a, b]) : boxes(a, b));
  }

  toJSON(): KernelJSON {
    return { type: this.name, ...this.hyperparameters };
  }
}

/** Below this lengthscale the series needs over a thousand terms. */
const SHORTEST = 0.008;

/** exp(x (cos θ − 1)) = e⁻ˣ (I₀(x) + 2 Σ Iₕ(x) cos hθ) with x = 1/ℓ². The Bessel functions come by Miller's recurrence. */
function besselSeries(lengthscale: number): CosineSeries {
  if (lengthscale < SHORTEST) {
    throw new InputError(
      `The periodic kernel's lengthscale is ${lengthscale}. It has no units: give at least ${SHORTEST}.`,
    );
  }
  const x = lengthscale ** -2, length = Math.ceil(12 / lengthscale + 25), bessel = new Float64Array(length).fill(1);
  for (let h = length - 1, ratio = 0; h > 0; h--) bessel[h] = ratio = 1 / (2 * h / x + ratio);
  let total = 1;
  for (let h = 1; h < length; h++) total += 2 * (bessel[h] *= bessel[h - 1]);
  const kept = bessel.subarray(0, Math.max(2, bessel.findIndex((value) => value < 1e-17)));
  const share = (h: number): number => (h ? 2 : 1) / total;
  return {
    weights: kept.map((value, h) => share(h) * value),
    slopes: kept.map((value, h) => share(h) * x * (2 * value - bessel[Math.abs(h - 1)] - bessel[h + 1])),
  };
}

export interface PeriodicOptions {
  variance?: number;
  /** How smooth one cycle is. It has no units. */
  lengthscale?: number;
  period?: number;
}

/** For functions that repeat: variance × exp(−2 sin²(πr / period) / lengthscale²), multiplied across axes. */
export function periodic(options: PeriodicOptions = {}): Kernel {
  knownOptions(options, "periodic", ["variance", "lengthscale", "period"]);
  return new Periodic("periodic", [
    parameter("variance", "variance", options.variance),
    parameter("lengthscale", "shape", options.lengthscale),
    parameter("period", "period", options.period),
  ], besselSeries);
}
