import { finite, isList, nonNegative } from "../base/checks.ts";
import { InputError, show } from "../base/errors.ts";
import { escapePlotly } from "./escape.ts";

/** Which axes of a chart are logarithmic. */
export type LogAxes = { x: boolean; y: boolean };

/** Reads the lists of one layer: checked, copied, and all as long as the first. */
export class Columns {
  #first?: { key: string; length: number };

  /** `where` is how messages call the layer. */
  constructor(readonly where: string, readonly log: LogAxes) {}

  /** Any list, with each item passed through `read`. */
  each<T>(key: string, values: unknown, read: (value: unknown, name: string) => T): T[] {
    if (!isList(values)) throw new InputError(`${this.where}: ${key} is ${show(values)}. Give an array.`);
    const first = this.#first ??= { key, length: values.length };
    if (values.length !== first.length) {
      throw new InputError(
        `${this.where}: ${key} has ${values.length} entries but ${first.key} has ${first.length}. Give as many of each.`,
      );
    }
    return Array.from(values, (value, i) => read(value, `${this.where}: ${key}[${i}]`));
  }

  /** Numbers or gaps. If `axis` is given, they must be fit to stand on it. */
  values(key: string, values: unknown, axis?: keyof LogAxes): (number | null)[] {
    return this.each(key, values, (value, name) => this.#value(value, name, axis));
  }

  /** Numbers, categories or gaps along an axis. */
  places(axis: keyof LogAxes, values: unknown): (number | string | null)[] {
    return this.each(
      axis,
      values,
      (value, name) => typeof value === "string" ? escapePlotly(value) : this.#value(value, name, axis),
    );
  }

  /** The lengths of error bars: one for all, or one each. */
  errors(key: string, values: unknown): (number | null)[] {
    if (isList(values)) {
      return this.each(key, values, (value, name) => value === null ? null : nonNegative(value, name));
    }
    return new Array(this.#first?.length).fill(nonNegative(values, `${this.where}: ${key}`));
  }

  /** The two edges of each bin. */
  edges(layer: { from: unknown; to: unknown }): { from: number[]; to: number[] } {
    const edge = (value: unknown, name: string): number => this.#value(finite(value, name), name, "x")!;
    const from = this.each("from", layer.from, edge), to = this.each("to", layer.to, edge);
    const i = from.findIndex((start, i) => start >= to[i]);
    if (i < 0) return { from, to };
    throw new InputError(`${this.where}: bin ${i} runs from ${from[i]} to ${to[i]}. Give a "to" above its "from".`);
  }

  /** A reader for lists of another length in the same layer. */
  another(): Columns {
    return new Columns(this.where, this.log);
  }

  #value(value: unknown, name: string, axis?: keyof LogAxes): number | null {
    if (value === null) return null;
    if (typeof value !== "number" || !Number.isFinite(value)) {
      throw new InputError(`${name} is ${show(value)}. Give a finite number, or null for a gap.`);
    }
    if (axis && this.log[axis] && value <= 0) {
      throw new InputError(`${name} is ${value}, which a log axis cannot show. Give null for a gap, or a linear axis.`);
    }
    return value;
  }
}
