import { isList } from "../../base/checks.ts";
import { InputError, show } from "../../base/errors.ts";
import { type BinOptions, dimensionOf, Plan } from "./edges.ts";
import { axisNames, columnsOf, eachRow, numberOf } from "./rows.ts";
import { Tally } from "./tally.ts";

/** Bins the items of a stream as they come. The first shows whether there is a y. */
export class StreamTally {
  /** How many rows have been read. */
  rows = 0;
  readonly #plan: Plan;
  readonly #point: Float64Array;
  #tally?: Tally;

  constructor(options: BinOptions) {
    this.#plan = new Plan(options, axisNames(dimensionOf(options) ?? 1));
    this.#point = new Float64Array(this.#plan.axes.length);
    if (!this.#plan.fixed) {
      throw new InputError(
        "A stream is read once, so its edges must be known beforehand. Give `edges`, or equal `bins` and a `range`.",
      );
    }
  }

  /** The rows so far. An empty stream is taken to have a y. */
  tally(valued = true): Tally {
    const { fixed, axes } = this.#plan;
    return this.#tally ??= new Tally({ edges: fixed!, axes, value: valued ? "y" : undefined });
  }

  add(item: unknown): void {
    if (typeof item !== "object" || item === null || !("x" in item)) {
      throw new InputError(`Row ${this.rows} of the stream is ${show(item)}. Give each row or batch as { x, y }.`);
    }
    const { x, y } = item as { x: unknown; y?: unknown }, point = this.#point;
    const tally = this.tally("y" in item), valued = tally.layout.value !== undefined;
    const batch = isList(x) && (isList(x[0]) || isList(y) || (point.length === 1 && !valued));
    if (valued ? batch && y === undefined : y !== undefined) {
      throw new InputError(
        `The stream ${valued ? "loses" : "gains"} its y at row ${this.rows}. Give y in every item, or in none.`,
      );
    }
    const columns = batch ? columnsOf(item) : undefined, dimension = columns?.x.length ?? (isList(x) ? x.length : 1);
    if (dimension !== point.length) {
      throw new InputError(
        `x has ${dimension} axes at row ${this.rows} of the stream, and the bins have ${point.length}. ` +
          "For a stream, give `bins`, `range` or `edges` once per axis.",
      );
    }
    if (columns) {
      eachRow(columns, (point, y) => tally.add(point, y), this.rows);
      this.rows += columns.x[0].length;
      return;
    }
    for (let k = 0; k < dimension; k++) point[k] = numberOf(isList(x) ? x[k] : x, "x", this.rows);
    tally.add(point, valued ? numberOf(y, "y", this.rows) : 0);
    this.rows++;
  }
}
