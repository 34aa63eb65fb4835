/** Kernels made of kernels. Their hyperparameters are named after their parts: "eq.lengthscale", "eq2.variance". */
import { knownOptions } from "../base/checks.ts";
import { InputError, show } from "../base/errors.ts";
import type { Shapes } from "../regions/design.ts";
import { type AxisFactor, checkKernel, Kernel, type KernelJSON, type Parameter, type Rows } from "./kernel.ts";
import { quadratureRows } from "./quadrature.ts";
import { productRows, range, sumRows } from "./rows.ts";

abstract class Combination extends Kernel {
  /** Where each part's parameters lie among the whole's. */
  protected readonly slots: number[][];

  constructor(readonly parts: readonly Kernel[]) {
    super();
    let next = 0;
    this.slots = parts.map(({ parameters }) =>
      range(parameters.length, (next += parameters.length) - parameters.length)
    );
  }

  override get portable(): boolean {
    return this.parts.every((part) => part.portable);
  }

  override get stationary(): boolean {
    return this.parts.every((part) => part.stationary);
  }

  /** Each part's parameters under their full names. */
  protected named(): Parameter[][] {
    const seen = new Map<string, number>();
    return this.parts.map((part) => {
      const word = part instanceof Combination ? part.toJSON().type : part.name, count = (seen.get(word) ?? 0) + 1;
      seen.set(word, count);
      return part.parameters.map((p) => ({ ...p, name: `${word}${count > 1 ? count : ""}.${p.name}` }));
    });
  }

  protected partsWith(values: ArrayLike<number>): Kernel[] {
    return this.parts.map((part, p) => part.with(this.slots[p].map((slot) => values[slot])));
  }
}

class Sum extends Combination {
  readonly name: string = this.parts.map(({ name }) => name).join(" + ");
  readonly parameters: readonly Parameter[] = this.named().flat();

  with(values: ArrayLike<number>): Kernel {
    return new Sum(this.partsWith(values));
  }

  override suitedTo(shapes: Shapes): Kernel {
    return new Sum(this.parts.map((part) => part.suitedTo(shapes)));
  }

  rows(a: Shapes, b: Shapes): Rows {
    return sumRows(this.parts.map((part, p) => ({ rows: part.rows(a, b), slots: this.slots[p], weight: 1 })), b.count);
  }

  toJSON(): KernelJSON {
    return { type: "sum", parts: this.parts.map((part) => part.toJSON()) };
  }
}

export class Product extends Combination {
  readonly name: string = this.parts.map((part) => part instanceof Sum ? `(${part.name})` : part.name).join(" × ");
  readonly parameters: readonly Parameter[];

  constructor(parts: readonly Kernel[], readonly axes: readonly (readonly number[])[]) {
    super(parts);
    // Only the product of the factors' scales matters, so the first factor carries it.
    this.parameters = this.named().flatMap((own, p) =>
      own.map((q, k): Parameter => ({
        ...q,
        axes: q.axes?.map((axis) => axes[p][axis]) ?? axes[p],
        role: p > 0 && q.role === "variance" ? k === 0 ? "held" : "shape" : q.role,
      }))
    );
  }

  /** The shapes as factor p sees them. */
  project(shapes: Shapes, p: number): Shapes {
    const covered = this.axes.flat().length;
    if (shapes.axes.length === covered) return { count: shapes.count, axes: this.axes[p].map((k) => shapes.axes[k]) };
    throw new InputError(
      `The kernel ${this.name} covers ${covered} axes but the measurements have dimension ${shapes.axes.length}. ` +
        `Give one factor per axis, or name each factor's axes.`,
    );
  }

  with(values: ArrayLike<number>): Kernel {
    return new Product(this.partsWith(values), this.axes);
  }

  override suitedTo(shapes: Shapes): Kernel {
    return new Product(this.parts.map((part, p) => part.suitedTo(this.project(shapes, p))), this.axes);
  }

  override alongAxes(dimension: number): AxisFactor[] | undefined {
    if (this.axes.flat().length !== dimension) return undefined;
    const factors: AxisFactor[] = [];
    for (const [p, part] of this.parts.entries()) {
      const own = part.alongAxes(this.axes[p].length);
      if (!own) return undefined;
      own.forEach(({ kernel, slots }, k) => {
        factors[this.axes[p][k]] = {
          kernel,
          slots: slots.map((slot) => slot === undefined ? slot : this.slots[p][slot]),
        };
      });
    }
    return factors;
  }

  rows(a: Shapes, b: Shapes): Rows {
    const boxes = (a: Shapes, b: Shapes): Rows =>
      productRows(
        this.parts.map((part, p) => ({
          rows: part.rows(this.project(a, p), this.project(b, p)),
          slots: this.slots[p],
        })),
        b.count,
      );
    return a.rings || b.rings ? quadratureRows(boxes, [a, b]) : boxes(a, b);
  }

  toJSON(): KernelJSON {
    return { type: "product", parts: this.parts.map((part) => part.toJSON()), axes: this.axes };
  }
}

/** The parts of a sum, or else the kernel itself. */
export function summands(kernel: Kernel): readonly Kernel[] {
  return kernel instanceof Sum ? kernel.parts : [kernel];
}

function checkParts(parts: readonly Kernel[], caller: string): Kernel[] {
  if (Array.isArray(parts) && parts.length > 0) {
    return parts.map((part, p) => checkKernel(part, `Part ${p} of ${caller}`));
  }
  throw new InputError(
    `${caller} was given ${show(parts)}. Give an array of kernels, as in ${caller}([eq(), periodic()]).`,
  );
}

/**
 * The kernel of a sum of independent functions.
 *
 * ```ts
 * import { kernelSum, linear, periodic } from "unbin";
 * kernelSum([linear(), periodic({ period: 12 })]).hyperparameters;
 * ```
 */
export function kernelSum(parts: readonly Kernel[]): Kernel {
  return new Sum(checkParts(parts, "kernelSum").flatMap(summands));
}

/**
 * A product across axes. Each factor takes one axis in turn, unless `axes` lists each factor's own.
 *
 * ```ts
 * import { kernelProduct, matern32, periodic } from "unbin";
 * kernelProduct([matern32(), periodic({ period: 24 })], { axes: [[0, 1], [2]] }); // place × time of day
 * ```
 */
export function kernelProduct(
  parts: readonly Kernel[],
  options: { axes?: readonly (readonly number[])[] } = {},
): Kernel {
  knownOptions(options, "kernelProduct", ["axes"]);
  const factors = checkParts(parts, "kernelProduct"), axes = options.axes ?? factors.map((_, k) => [k]);
  const listed = Array.isArray(axes) && axes.length === factors.length &&
    axes.every((own) => Array.isArray(own) && own.length);
  if (!listed || axes.flat().sort((p, q) => p - q).some((axis, k) => axis !== k)) {
    throw new InputError(`axes is ${show(axes)}. Give one list per factor, which together name each axis from 0 once.`);
  }
  return new Product(factors, axes.map((own) => [...own]));
}
