/** The plain parts from which priors and posteriors are made. */
import { inherit } from "../base/caveats.ts";
import { nonNegative, numbers, perItem } from "../base/checks.ts";
import { InputError } from "../base/errors.ts";
import type { Kernel } from "../kernels/kernel.ts";
import { concatenate } from "../linalg/mod.ts";
import { type Design, designOf } from "../regions/design.ts";
import type { Measurement } from "../regions/measurement.ts";
import type { Steps } from "../regions/steps.ts";

/** The offset at a position, which has one number for each axis. */
export type OffsetFunction = (position: number[]) => number;

/** Everything that is assumed before seeing data. */
export interface Model {
  kernel: Kernel;
  mean: number | "estimate";
  solver: "auto" | "dense" | "sparse";
  inducing?: number | readonly Measurement[];
  link?: "log" | "logit";
  offset?: number | Steps | OffsetFunction;
  cellWidth?: number | readonly number[];
}

/** Whether a model's regions must be cut into cells. Otherwise its integrals are exact. */
export function needsCells({ link, offset, solver }: Model): boolean {
  return link !== undefined || offset !== undefined || solver === "sparse";
}

/** A learned noise variance, and how much of it each value has. */
export interface NoiseTerm {
  name: string;
  weights: Float64Array;
}

/** Measurements with their values and their noise variances. */
export interface Observations {
  readonly measurements: readonly Measurement[];
  readonly values: Float64Array;
  readonly noise: Float64Array;
}

/** Observations with their design, which is made once. */
export interface Data extends Observations {
  readonly design: Design;
}

/** Checks and copies what a user observed. */
export function observe(
  measurements: readonly Measurement[],
  values: unknown,
  noise: unknown,
  dimension?: number,
): Data {
  const design = designOf(measurements, "measurements", dimension), checked = numbers(values, "values");
  if (checked.length !== design.size) {
    throw new InputError(
      `There are ${design.size} measurements but ${checked.length} values. Give one value for each.`,
    );
  }
  if (design.size === 0) throw new InputError("measurements is empty. Give at least one measurement and its value.");
  const huge = checked.findIndex((value) => Math.abs(value) > 1e140);
  if (huge >= 0) throw new InputError(`values[${huge}] is ${checked[huge]}, too large to square. Change the units.`);
  return {
    measurements: measurements.slice(),
    design,
    values: inherit(checked, values),
    noise: perItem(noise, "noise", design.size, nonNegative),
  };
}

/** The observations of `a` followed by those of `b`. */
export function join(a: Data, b: Observations | undefined): Data {
  if (!b?.values.length) return a;
  const measurements = a.measurements.concat(b.measurements), design = designOf(measurements, "measurements");
  const values = inherit(concatenate(a.values, b.values), a.values, b.values);
  return { measurements, design, values, noise: concatenate(a.noise, b.noise) };
}
