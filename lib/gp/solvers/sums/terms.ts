/** Turns a kernel into a weighted sum of fields on some cells, each in its cheapest form. */
import { once } from "../../../kernels/axis/sharing.ts";
import { Product, summands } from "../../../kernels/composite.ts";
import { covariance } from "../../../kernels/covariance.ts";
import type { Kernel } from "../../../kernels/kernel.ts";
import { Stationary } from "../../../kernels/stationary.ts";
import { Term } from "../../../kernels/term.ts";
import { Mapped, Modulated } from "../../../kernels/transformed.ts";
import { vector } from "../../../linalg/mod.ts";
import { boxDesign, type Shapes } from "../../../regions/design.ts";
import { centroids, pickShapes, pointsAt, volumesOf } from "../../../regions/shapes.ts";
import type { Model } from "../../model.ts";
import { ChainField, lineOrder } from "./chain_field.ts";
import { BasisField, DiagonalField, type Field, ScaledField } from "./field.ts";
import { PointField } from "./point_field.ts";
import { SparseField } from "./sparse_field.ts";
import { ProductField, Table, TableField } from "./table_field.ts";

type Solver = Model["solver"];

/** A field and what multiplies it. */
export interface Scaled {
  field: Field;
  scale: number;
  /** Whether it is to be hidden from the observed sums. */
  isUnseen?: boolean;
}

/** A table of more entries than this takes over 100 MB. */
const LARGEST_TABLE = 3500;
/** On a line, a chain costs about as much for each cell as a table does for this many entries. */
const CHAIN_FROM = 400;
/** The step of the central difference in the log of a lengthscale. */
const STEP = 1e-3;

/** The different shapes in a list, and which of them each one is. */
function distinct(shapes: Shapes): { shapes: Shapes; index: Int32Array } {
  let index = new Int32Array(shapes.count);
  let first: number[] = [];
  for (const ends of shapes.axes.flatMap(({ low, high }) => [low, high])) {
    const seen = first.map(() => new Map<number, number>()).concat(new Map());
    first = [];
    index = index.map((kind, p) => {
      if (!seen[kind].has(ends[p])) seen[kind].set(ends[p], first.push(p) - 1);
      return seen[kind].get(ends[p])!;
    });
    if (first.length === shapes.count) return { shapes, index };
  }
  return { shapes: pickShapes(shapes, first), index };
}

/** Off a line, cells stand at their centres: exact means would cost a hundred times as much, and cells are small. */
function simplified(shapes: Shapes): Shapes {
  return shapes.axes.length === 1 ? shapes : pointsAt(centroids(shapes));
}

function tableOf(kernel: Kernel, all: Shapes): Table | undefined {
  const { shapes, index } = distinct(simplified(all));
  if (shapes.count > LARGEST_TABLE) return undefined;
  return new Table(covariance(kernel, boxDesign(shapes.axes, vector(shapes.count, () => 1))), index);
}

/** The fields of fixed terms last as long as their cells, which the series of one table and rival priors share. */
const fieldsOn = once((_: Shapes) => new Map<string, Field>());

/** The field of a term's fixed kernel. One that holds data of its own is cheap to make, and is not kept. */
function fixedFieldOf(kernel: Kernel, shapes: Shapes, solver: Solver): Field {
  if (kernel instanceof Modulated) {
    return new ScaledField(fixedFieldOf(kernel.inner, shapes, solver), kernel.amplitude.over(shapes)[0]);
  }
  const inner = kernel instanceof Mapped ? kernel.inner : kernel;
  const isChain = shapes.axes.length === 1 && shapes.count > CHAIN_FROM;
  if (!(inner instanceof Stationary) || isChain) return fieldOf(kernel, shapes, solver);
  const [known, key] = [fieldsOn(shapes), JSON.stringify([kernel.toJSON(), solver === "sparse"])];
  if (!known.has(key)) known.set(key, fieldOf(kernel, shapes, solver));
  return known.get(key)!;
}

function fieldOf(kernel: Kernel, shapes: Shapes, solver: Solver): Field {
  const columns = kernel.features(shapes);
  if (columns) return new BasisField(columns, shapes.count);
  if (kernel.name === "white") {
    return new DiagonalField(volumesOf(shapes).map((volume) => kernel.parameters[0].value / volume));
  }
  if (kernel instanceof Mapped) return fieldOf(kernel.inner, kernel.image(shapes), solver);
  if (kernel instanceof Modulated) {
    return new ScaledField(fieldOf(kernel.inner, shapes, solver), kernel.amplitude.over(shapes)[0]);
  }
  if (kernel instanceof Product && kernel.parts.length === 2 && !shapes.rings) {
    const [first, second] = kernel.parts.map((part, p) => tableOf(part, kernel.project(shapes, p)));
    const isGrid = first && second && first.matrix.rows * second.matrix.rows < shapes.count ** 1.5;
    if (isGrid) return new ProductField(first, second);
  }
  if (kernel instanceof Stationary && solver === "sparse") return new SparseField(kernel, centroids(shapes));
  if (
    kernel instanceof Stationary && kernel.profile.polynomial && shapes.axes.length === 1 && shapes.count > CHAIN_FROM
  ) {
    const order = lineOrder(shapes.axes[0]);
    if (order) return new ChainField(kernel, shapes.axes[0], order);
  }
  const table = tableOf(kernel, shapes);
  if (table) return new TableField(table);
  return kernel instanceof Stationary
    ? new SparseField(kernel, centroids(shapes))
    : new PointField(kernel, simplified(shapes));
}

/** One summand of the kernel. Its field is made again only when a hyperparameter other than its size changes. */
class Summand {
  /** Whether the first hyperparameter multiplies the whole. */
  readonly #isScaled: boolean;
  #last?: { key: string; field: Field };

  constructor(private readonly kernel: Kernel, private readonly shapes: Shapes, private readonly solver: Solver) {
    this.#isScaled = kernel.parameters.every(({ role }, k) => (role === "variance") === (k === 0));
  }

  #make(values: Float64Array): Scaled {
    const unit = this.#isScaled ? values.with(0, 1) : values;
    const { kernel, shapes, solver } = this;
    const field = kernel instanceof Term
      ? fixedFieldOf(kernel.shape, shapes, solver)
      : fieldOf(kernel.with(unit), shapes, solver);
    return { field, scale: this.#isScaled ? values[0] : 1 };
  }

  at(values: Float64Array): Scaled {
    const key = this.#isScaled && values.length === 1 ? "" : values.subarray(Number(this.#isScaled)).join();
    if (this.#last?.key !== key) this.#last = { key, field: this.#make(values).field };
    const isUnseen = this.kernel instanceof Term && this.kernel.isUnseen;
    return { field: this.#last.field, scale: this.#isScaled ? values[0] : 1, isUnseen };
  }

  /** The derivative by the log of hyperparameter k. */
  slope(values: Float64Array, k: number): Scaled[] {
    if (k === 0 && this.#isScaled) return [this.at(values)];
    return [STEP, -STEP].map((step) => {
      const { field, scale } = this.#make(values.with(k, values[k] * Math.exp(step)));
      return { field, scale: scale / (2 * step) };
    });
  }
}

/** A kernel on some cells, at any values of its hyperparameters. */
export class Terms {
  readonly #summands: { summand: Summand; from: number; to: number }[] = [];

  constructor(readonly kernel: Kernel, readonly shapes: Shapes, solver: Solver) {
    for (const part of summands(kernel)) {
      const from = this.#summands.at(-1)?.to ?? 0;
      this.#summands.push({ summand: new Summand(part, shapes, solver), from, to: from + part.parameters.length });
    }
  }

  at(values: Float64Array): Scaled[] {
    return this.#summands.map(({ summand, from, to }) => summand.at(values.subarray(from, to)));
  }

  /** The derivative of the covariance by the log of hyperparameter k. */
  slope(values: Float64Array, k: number): Scaled[] {
    const { summand, from, to } = this.#summands.find(({ to }) => k < to)!;
    return summand.slope(values.subarray(from, to), k - from);
  }
}
