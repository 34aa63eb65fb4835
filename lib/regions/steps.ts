/** Known quantities that are constant on each of some regions: an exposure, a covariate, the shape of an example. */
import { numbers } from "../base/checks.ts";
import { InputError, show } from "../base/errors.ts";
import { gather, rowTotals, scaleSums } from "../linalg/sums.ts";
import { concatenate, pick, vector } from "../linalg/vectors.ts";
import { cornersOf, designOf, type Shapes } from "./design.ts";
import { Measurement } from "./measurement.ts";
import { checkRegion, type Region } from "./region.ts";
import { originOf, pickShapes, shapesFromJSON, type ShapesJSON, shapesToJSON, sharesIn } from "./shapes.ts";

/** One value for each region. The regions should not overlap. */
export interface StepFunction {
  regions: readonly Region[];
  values: ArrayLike<number>;
}

export interface StepsJSON extends ShapesJSON {
  columns: number[][];
}

/** Outlines drawn separately never quite agree, so this share of a shape may lie outside all the steps. */
const UNCOVERED = 0.02;

/** True if `shapes` begins with the shapes of `first`. */
function startsWith(shapes: Shapes, first: Shapes): boolean {
  const same = (a: Float64Array, b: Float64Array): boolean => b.every((end, p) => end === a[p]);
  return shapes.count >= first.count && Boolean(shapes.rings) >= Boolean(first.rings) &&
    first.axes.every(({ low, high }, k) => same(shapes.axes[k].low, low) && same(shapes.axes[k].high, high));
}

/** Some step functions on the same shapes. */
export class Steps {
  /** @param name How messages call them. */
  constructor(readonly shapes: Shapes, readonly columns: readonly Float64Array[], readonly name: string) {}

  /** From a user's regions, with one list of values for each function. */
  static on(regions: readonly Region[], columns: readonly ArrayLike<number>[], name: string): Steps {
    if (!Array.isArray(regions) || regions.length === 0) {
      throw new InputError(
        `The regions of ${name} are ${show(regions)}. Give an array of intervals, boxes or polygons.`,
      );
    }
    const means = regions.map((region, i) => new Measurement("mean", checkRegion(region, `Region ${i} of ${name}`)));
    const { shapes, start } = designOf(means, `The regions of ${name}`);
    const owner = new Int32Array(shapes.count);
    regions.forEach((_, i) => owner.fill(i, start[i], start[i + 1]));
    const onShapes = columns.map((column) => {
      const values = numbers(column, `The values of ${name}`);
      if (values.length === regions.length) return vector(shapes.count, (p) => values[owner[p]]);
      throw new InputError(
        `There are ${regions.length} regions but ${values.length} values in ${name}. Give one each.`,
      );
    });
    return new Steps(shapes, onShapes, name);
  }

  static fromJSON(json: StepsJSON, name: string): Steps {
    return new Steps(shapesFromJSON(json), json.columns.map((column) => numbers(column, name)), name);
  }

  /** The mean of each function over each of these shapes. */
  over(shapes: Shapes): readonly Float64Array[] {
    if (shapes === this.shapes) return this.columns;
    const origin = originOf(shapes);
    if (origin?.shapes === this.shapes) return this.columns.map((column) => pick(column, origin.indices));
    if (shapes.axes.length !== this.shapes.axes.length) {
      throw new InputError(
        `The regions of ${this.name} have dimension ${this.shapes.axes.length}, but the measurements have ` +
          `${shapes.axes.length}. Give them the same axes.`,
      );
    }
    const known = startsWith(shapes, this.shapes) ? this.shapes.count : 0;
    const rest = pickShapes(shapes, Array.from({ length: shapes.count - known }, (_, p) => known + p));
    const shares = sharesIn(rest, this.shapes);
    const covered = rowTotals(shares);
    const outside = covered.findIndex((share) => share < 1 - UNCOVERED);
    if (outside >= 0) {
      const { low, high } = cornersOf(rest, outside);
      throw new InputError(
        `No value of ${this.name} is known from [${low}] to [${high}]. Extend its regions, or ask only within them.`,
      );
    }
    const means = scaleSums(shares, covered.map((share) => 1 / share));
    return this.columns.map((column) => concatenate(column.subarray(0, known), gather(means, column)));
  }

  toJSON(): StepsJSON {
    return { ...shapesToJSON(this.shapes), columns: this.columns.map((column) => Array.from(column)) };
  }
}
