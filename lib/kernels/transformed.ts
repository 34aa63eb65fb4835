/** Kernels that see the axes through a map, or whose size varies from place to place. */
import { finite, isList, knownOptions, numbers } from "../base/checks.ts";
import { InputError, show } from "../base/errors.ts";
import { addScaled, vector } from "../linalg/mod.ts";
import { allPoints, type Axis, type Shapes } from "../regions/design.ts";
import { centroids } from "../regions/shapes.ts";
import { type StepFunction, Steps } from "../regions/steps.ts";
import { checkKernel, Kernel, type KernelJSON, type Parameter, type Rows } from "./kernel.ts";
import { quadratureRows } from "./quadrature.ts";

/** A kernel that changes one other, and has that one's hyperparameters. */
abstract class Transformed extends Kernel {
  readonly parameters: readonly Parameter[];

  constructor(readonly inner: Kernel) {
    super();
    this.parameters = inner.parameters;
  }

  override get portable(): boolean {
    return this.inner.portable;
  }
}

/** k(m(x), m(y)) for a map m of the axes. */
export abstract class Mapped extends Transformed {
  /** The shapes as the inner kernel sees them. That is exact for points, and otherwise good for small shapes only. */
  abstract image(shapes: Shapes): Shapes;

  protected isExact(shapes: Shapes): boolean {
    return allPoints(shapes);
  }

  rows(a: Shapes, b: Shapes): Rows {
    const between = (a: Shapes, b: Shapes): Rows => {
      const left = this.image(a);
      return this.inner.rows(left, a === b ? left : this.image(b));
    };
    return this.isExact(a) && this.isExact(b) ? between(a, b) : quadratureRows(between, [a, b]);
  }
}

class LinearMap extends Mapped {
  readonly name: string = `mapped ${this.inner.name}`;
  override readonly parameters: readonly Parameter[] = this.inner.parameters.map((p) => ({ ...p, axes: undefined }));

  constructor(inner: Kernel, private readonly matrix: readonly number[][]) {
    super(inner);
  }

  with(values: ArrayLike<number>): Kernel {
    return new LinearMap(this.inner.with(values), this.matrix);
  }

  /** The one old axis that each new one stretches, if that is all the map does. Boxes then stay boxes. */
  #picked(): number[] | undefined {
    const used = this.matrix.map((row) => Array.from(row.keys()).filter((k) => row[k] !== 0));
    return used.every((own) => own.length === 1) && new Set(used.flat()).size === used.length ? used.flat() : undefined;
  }

  protected override isExact(shapes: Shapes): boolean {
    return allPoints(shapes) || (!shapes.rings && this.#picked() !== undefined);
  }

  image(shapes: Shapes): Shapes {
    const { count } = shapes;
    if (shapes.axes.length !== this.matrix[0].length) {
      throw new InputError(
        `The map takes ${this.matrix[0].length} axes, but the measurements have ${shapes.axes.length}. ` +
          `Give each of its rows one number for each axis.`,
      );
    }
    const picked = shapes.rings ? undefined : this.#picked();
    const centres = centroids(shapes);
    const axes = this.matrix.map((row, r): Axis => {
      if (picked) {
        const factor = row[picked[r]];
        const { low, high } = shapes.axes[picked[r]];
        const [from, to] = [low, high].map((ends) => vector(count, (p) => factor * ends[p]));
        return factor > 0 ? { low: from, high: to } : { low: to, high: from };
      }
      const place = new Float64Array(count);
      row.forEach((factor, k) => addScaled(place, factor, centres[k]));
      return { low: place, high: place };
    });
    return { count, axes };
  }

  toJSON(): KernelJSON {
    return { type: "mapped", parts: [this.inner.toJSON()], matrix: this.matrix };
  }
}

class LogAxis extends Mapped {
  readonly name: string = `${this.inner.name} on a log axis`;
  // A length on the log axis has no units, so the data's range says nothing of it.
  override readonly parameters: readonly Parameter[] = this.inner.parameters.map((p) =>
    p.role === "length" ? { ...p, role: "shape" } : p
  );

  constructor(inner: Kernel, private readonly origin: number) {
    super(inner);
  }

  with(values: ArrayLike<number>): Kernel {
    return new LogAxis(this.inner.with(values), this.origin);
  }

  image({ count, axes }: Shapes): Shapes {
    if (axes.length !== 1 || axes[0].low.some((x) => x <= this.origin)) {
      throw new InputError(`logAxis needs one axis that stays above its origin, ${this.origin}. Lower \`origin\`.`);
    }
    const [low, high] = [axes[0].low, axes[0].high].map((ends) =>
      vector(count, (p) => Math.log(ends[p] - this.origin))
    );
    return { count, axes: [{ low, high }] };
  }

  toJSON(): KernelJSON {
    return { type: "logAxis", parts: [this.inner.toJSON()], origin: this.origin };
  }
}

/** s(x) k(x, y) s(y) for a known amplitude s. */
export class Modulated extends Transformed {
  readonly name: string = `modulated ${this.inner.name}`;

  constructor(inner: Kernel, readonly amplitude: Steps) {
    super(inner);
  }

  with(values: ArrayLike<number>): Kernel {
    return new Modulated(this.inner.with(values), this.amplitude);
  }

  rows(a: Shapes, b: Shapes): Rows {
    const rows = this.inner.rows(a, b);
    const [[left], [right]] = [this.amplitude.over(a), this.amplitude.over(b)];
    return (i, count, values, slopes) => {
      rows(i, count, values, slopes);
      for (const out of [values, ...slopes ?? []]) for (let j = 0; j < count; j++) out[j] *= left[i] * right[j];
    };
  }

  toJSON(): KernelJSON {
    return { type: "modulated", parts: [this.inner.toJSON()], amplitude: this.amplitude.toJSON() };
  }
}

/**
 * A kernel on a linear map of the axes. Each row of the matrix makes one new axis.
 *
 * ```ts
 * import { mapped, matern32 } from "unbin";
 * mapped(matern32({ lengthscale: 3 }), [[-1, 1]]); // over age and year, a function of the year of birth alone
 * ```
 */
export function mapped(kernel: Kernel, matrix: readonly ArrayLike<number>[]): Kernel {
  if (
    !Array.isArray(matrix) || !matrix[0]?.length || !matrix.every((r) => isList(r) && r.length === matrix[0].length)
  ) {
    throw new InputError(`The map is ${show(matrix)}. Give rows of equal length, as in [[-1, 1]].`);
  }
  const rows = matrix.map((row, r) => Array.from(numbers(row, `Row ${r} of the map`)));
  return new LinearMap(checkKernel(kernel, "The first argument of mapped"), rows);
}

/** A kernel on log(x − origin), for a function that varies fastest near the origin, as densities of incomes do. */
export function logAxis(kernel: Kernel, options: { origin?: number } = {}): Kernel {
  knownOptions(options, "logAxis", ["origin"]);
  return new LogAxis(checkKernel(kernel, "The first argument of logAxis"), finite(options.origin ?? 0, "`origin`"));
}

/** A kernel whose standard deviation is multiplied by a known amplitude. A region takes the amplitude's mean over it. */
export function modulated(kernel: Kernel, amplitude: StepFunction): Kernel {
  knownOptions(amplitude, "The amplitude", ["regions", "values"]);
  const steps = Steps.on(amplitude.regions, [amplitude.values], "the amplitude");
  return new Modulated(checkKernel(kernel, "The first argument of modulated"), steps);
}
