import { positive } from "../base/checks.ts";
import { InputError, show } from "../base/errors.ts";
import { type TableData, Tabular } from "../base/tabular.ts";
import type { Shapes } from "../regions/design.ts";

/** A belief about a positive number: its median, and the scale of its log, which follows Student's t. */
export interface Hyperprior {
  median: number;
  /** 0 holds the number at its median. */
  spread: number;
}

/** A positive hyperparameter. */
export interface Parameter {
  name: string;
  value: number;
  /**
   * Tells `fit` where to look for it. The kernel is proportional to its variances taken together. A length or period is
   * in the units of `axes`, a shape has no units, and a held one is redundant.
   */
  role: "variance" | "length" | "period" | "shape" | "held";
  /** The axes that a length or period applies to. All, if absent. */
  axes?: readonly number[];
  /** False for a default, which says nothing about the data's units. */
  given: boolean;
  prior?: Hyperprior;
}

/**
 * Writes the covariances of shape i with the first `count` shapes of the other list. If `slopes` is given, its k-th
 * array gets their derivatives by the log of the k-th parameter.
 */
export type Rows = (i: number, count: number, values: Float64Array, slopes?: readonly Float64Array[]) => void;

/** A kernel's factor along one axis. */
export interface AxisFactor {
  kernel: Kernel;
  /** Where each of its parameters stands among those of the whole kernel, unless it is only a constant. */
  slots: readonly (number | undefined)[];
}

/** A kernel as plain data. */
export interface KernelJSON {
  type: string;
  [setting: string]: unknown;
}

/** A covariance function. Kernels never change: methods return new ones. */
export abstract class Kernel extends Tabular {
  /** What the kernel is, in a word or a formula. */
  abstract readonly name: string;
  /** @internal */
  abstract readonly parameters: readonly Parameter[];

  /** The same kernel at other values of `parameters`. @internal */
  abstract with(values: ArrayLike<number>): Kernel;

  /** The covariances of the function's means over two lists of shapes. This is all that a new kernel must compute. @internal */
  abstract rows(a: Shapes, b: Shapes): Rows;

  abstract toJSON(): KernelJSON;

  /** The kernel with its defaults shaped to these data, ready for fitting. @internal */
  suitedTo(_shapes: Shapes): Kernel {
    return this;
  }

  /** One factor per axis, if the kernel is their product. @internal */
  alongAxes(dimension: number): AxisFactor[] | undefined {
    return dimension === 1 ? [{ kernel: this, slots: this.parameters.map((_, k) => k) }] : undefined;
  }

  /** Columns F with one entry for each shape, if the covariance is F Fᵀ for a few of them. @internal */
  features(_shapes: Shapes): Float64Array[] | undefined {
    return undefined;
  }

  /** True if `toJSON` says everything, so that another thread can rebuild the kernel. @internal */
  get portable(): boolean {
    return true;
  }

  /** True if shifting a shape leaves its variance as it is. @internal */
  get stationary(): boolean {
    return false;
  }

  /** The hyperparameters by the names that `fit` takes in `fixed` and `bounds`. */
  get hyperparameters(): Record<string, number> {
    return Object.fromEntries(this.parameters.map(({ name, value }) => [name, value]));
  }

  /** This kernel multiplied by a positive number. */
  scaled(factor: number): Kernel {
    positive(factor, "The factor");
    return this.with(this.parameters.map(({ value, role }) => role === "variance" ? value * factor : value));
  }

  tabulate(): TableData {
    return {
      title: `Kernel: ${this.name}`,
      columns: ["hyperparameter", "value"],
      rows: Object.entries(this.hyperparameters),
    };
  }
}

/** A parameter from an option, which is 1 by default. */
export function parameter(
  name: string,
  role: Parameter["role"],
  value: number | undefined,
  axes?: number[],
): Parameter {
  return { name, role, axes, value: value === undefined ? 1 : positive(value, name), given: value !== undefined };
}

/** The same parameters at other values. */
export function revalued(parameters: readonly Parameter[], values: ArrayLike<number>): Parameter[] {
  return parameters.map((p, k) => values[k] === p.value ? p : { ...p, value: values[k], given: true });
}

/** Returns `value` if it is a kernel. */
export function checkKernel(value: unknown, name: string): Kernel {
  if (value instanceof Kernel) return value;
  throw new InputError(
    `${name} is ${show(value)}, not a kernel. Call one, as in eq() or matern32({ lengthscale: 5 }).`,
  );
}

/** `count` arrays for rows of `length` numbers. */
export function buffers(count: number, length: number): Float64Array[] {
  return Array.from({ length: count }, () => new Float64Array(length));
}
