import { knownOptions, whole } from "../base/checks.ts";
import { InputError, show } from "../base/errors.ts";
import { cornersOf, type Shapes } from "../regions/design.ts";
import { Kernel, type KernelJSON, type Parameter, parameter, revalued, type Rows } from "./kernel.ts";
import { quadratureRows } from "./quadrature.ts";
import { withVariance } from "./rows.ts";

/** The covariance of the function at two points, given the current hyperparameters. */
export type CovarianceFunction = (
  x: readonly number[],
  y: readonly number[],
  parameters: Record<string, number>,
) => number;

export interface CustomKernelOptions {
  /** Names the kernel in summaries and saved models. */
  name?: string;
  /** Multiplies the function. 1 by default. */
  variance?: number;
  /** Positive hyperparameters and their starting values. `fit` knows that `lengthscale` and `period` are lengths. */
  parameters?: Record<string, number>;
  /** The most quadrature nodes per region: by default 96 on a line, 576 in the plane, and otherwise 1,296. */
  maxNodes?: number;
}

/** The step of the central difference in a log parameter. */
const STEP = 1e-5;

class Custom extends Kernel {
  constructor(
    readonly name: string,
    readonly parameters: readonly Parameter[],
    private readonly between: CovarianceFunction,
    private readonly maxNodes?: number,
  ) {
    super();
  }

  override get portable(): boolean {
    return false;
  }

  with(values: ArrayLike<number>): Kernel {
    return new Custom(this.name, revalued(this.parameters, values), this.between, this.maxNodes);
  }

  rows(a: Shapes, b: Shapes): Rows {
    return withVariance(
      this.parameters[0].value,
      quadratureRows((a, b) => this.#pointRows(a, b), [a, b], this.maxNodes),
    );
  }

  #pointRows(a: Shapes, b: Shapes): Rows {
    const { variance: _, ...own } = this.hyperparameters;
    const nudged = Object.keys(own).map((name) =>
      [STEP, -STEP].map((step) => ({ ...own, [name]: own[name] * Math.exp(step) }))
    );
    const points = Array.from({ length: b.count }, (_, j) => cornersOf(b, j).low);
    const evaluate = (x: number[], y: number[], parameters: Record<string, number>): number => {
      const value = this.between(x, y, parameters);
      if (Number.isFinite(value)) return value;
      throw new InputError(
        `The kernel "${this.name}" gave ${show(value)} for [${x}] and [${y}]. It must return a finite number.`,
      );
    };
    return (i, count, values, slopes) => {
      const x = cornersOf(a, i).low;
      for (let j = 0; j < count; j++) values[j] = evaluate(x, points[j], own);
      slopes?.forEach((slope, k) => {
        const [up, down] = nudged[k];
        for (let j = 0; j < count; j++) {
          slope[j] = (evaluate(x, points[j], up) - evaluate(x, points[j], down)) / (2 * STEP);
        }
      });
    };
  }

  toJSON(): KernelJSON {
    const { variance, ...parameters } = this.hyperparameters;
    return { type: "custom", name: this.name, variance, parameters, maxNodes: this.maxNodes };
  }
}

/**
 * A kernel from a function of two points. It works on every region, by Gauss quadrature that is refined until it settles.
 *
 * ```ts
 * import { customKernel, gp, interval, total } from "unbin";
 * const cauchy = customKernel(([x], [y], p) => 1 / (1 + ((x - y) / p.lengthscale) ** 2), { parameters: { lengthscale: 2 } });
 * gp(cauchy).predict([total(interval(0, 3))]);
 * ```
 */
export function customKernel(between: CovarianceFunction, options: CustomKernelOptions = {}): Kernel {
  if (typeof between !== "function") {
    throw new InputError(`customKernel was given ${show(between)}. Give a function (x, y) => number.`);
  }
  knownOptions(options, "customKernel", ["name", "variance", "parameters", "maxNodes"]);
  const own = Object.entries(options.parameters ?? {}).map(([name, value]) => {
    if (!/^[a-z_]\w*$/i.test(name) || name === "variance" || name === "noise") {
      throw new InputError(
        `A custom kernel cannot have a parameter named "${name}". Use a plain word other than variance and noise.`,
      );
    }
    return parameter(name, name === "lengthscale" ? "length" : name === "period" ? "period" : "shape", value);
  });
  const maxNodes = options.maxNodes === undefined ? undefined : whole(options.maxNodes, "maxNodes", 2);
  return new Custom(
    options.name ?? "custom",
    [parameter("variance", "variance", options.variance), ...own],
    between,
    maxNodes,
  );
}
