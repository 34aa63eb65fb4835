import { isList, numbers, oneOf, perItem, whole } from "../../base/checks.ts";
import { InputError, show } from "../../base/errors.ts";
import { linspace } from "../../math/statistics.ts";

/** The least and the greatest value on one axis, both included. */
export type Span = readonly [number, number];

/** Where the bins lie. Give either `bins` or `edges`. */
export interface BinOptions {
  /** How many bins: one number for every axis, or one per axis. */
  bins?: number | ArrayLike<number>;
  /** Increasing edges: one list for every axis, or one per axis. */
  edges?: ArrayLike<number> | readonly ArrayLike<number>[];
  /** `[low, high]` for every axis, or one per axis. By default, or where it is null, the extent of the rows. */
  range?: readonly number[] | readonly (readonly number[] | null)[];
  /** "equal" widths (the default), or "quantile": along each axis, bins hold equally many rows, as far as ties allow. */
  spacing?: "equal" | "quantile";
}

export const GRID_OPTIONS = ["bins", "edges", "range", "spacing"] as const;

const MOST_PER_AXIS = 1_000_000;
const EVERYWHERE: Span = [-Number.MAX_VALUE, Number.MAX_VALUE];

function checkedEdges(list: unknown, name: string): Float64Array {
  const edges = numbers(list, name).map((edge) => edge + 0); // −0 + 0 is 0.
  if (edges.length < 2 || edges.length > MOST_PER_AXIS + 1) {
    throw new InputError(`${name} has ${edges.length} entries. Give from 2 to ${MOST_PER_AXIS + 1}.`);
  }
  const k = edges.findIndex((edge, k) => k > 0 && !(edge > edges[k - 1]));
  if (k > 0) throw new InputError(`In ${name}, ${edges[k]} follows ${edges[k - 1]}. Give increasing numbers.`);
  if (edges.at(-1)! - edges[0] < Infinity) return edges;
  throw new InputError(`The width of ${name} overflows. Use larger units.`);
}

function checkedSpan(list: unknown, name: string): Span {
  if (list === null) return EVERYWHERE;
  if (!isList(list) || list.length !== 2) {
    throw new InputError(`${name} is ${show(list)}. Give two numbers: the low end and the high end.`);
  }
  const [low, high] = checkedEdges(list, name);
  return [low, high];
}

function isNested(list: unknown): list is ArrayLike<unknown> {
  return isList(list) && (isList(list[0]) || list[0] === null);
}

function perAxis<T>(list: unknown, name: string, dimension: number, check: (item: unknown, name: string) => T): T[] {
  if (!isNested(list)) return new Array(dimension).fill(check(list, name));
  if (list.length === dimension) return Array.from(list, (item, k) => check(item, `${name}[${k}]`));
  throw new InputError(
    `${name} is given for ${list.length} axes, and \`x\` has ${dimension}. Give one, or one per axis.`,
  );
}

/** The number of axes, if the options show it. */
export function dimensionOf({ bins, edges, range }: BinOptions): number | undefined {
  return [edges, range].find(isNested)?.length ?? (isList(bins) ? bins.length : undefined);
}

/** Equal steps, rounded so that an edge meant as 0.3 is not 0.30000000000000004, which would leave 0.3 below it. */
function equalEdges([low, high]: Span, bins: number): number[] {
  const scale = Math.max(Math.abs(low), Math.abs(high)), edges = linspace(low, high, bins + 1);
  if ((high - low) / bins < 1e-9 * scale) return edges;
  return edges.map((edge, k) => {
    if (k === 0 || k === bins) return edge;
    const digits = 14 + Math.floor(Math.log10(Math.abs(edge))) - Math.floor(Math.log10(scale));
    const short = digits < 1 ? 0 : Number(edge.toPrecision(digits));
    return Math.abs(short - edge) <= 4 * Number.EPSILON * scale ? short : edge;
  });
}

/** What has been learned of the rows that are finite and within the limits. */
export interface Survey {
  count: number;
  /** Their extent on each axis. */
  spans: readonly Span[];
  /** The value on an axis that has this rank, from 0. It is asked only for `Plan.ranks`. */
  ranked?(axis: number, rank: number): number;
}

/** Checked options, and what must be learned of the rows to turn them into edges. Every route shares it. */
export class Plan {
  /** Rows beyond these play no part in choosing edges. */
  readonly limits: readonly Span[];
  readonly quantile: boolean = false;
  /** The edges, if the options settle them without a look at the rows. */
  readonly fixed?: Float64Array[];
  readonly #bins: Float64Array = new Float64Array();

  constructor({ bins, edges, range, spacing }: BinOptions, readonly axes: readonly string[]) {
    if ((bins === undefined) === (edges === undefined)) {
      throw new InputError("Give either `bins` (how many) or `edges` (where they lie), and not both.");
    }
    this.limits = perAxis(range ?? null, "`range`", axes.length, checkedSpan);
    if (edges !== undefined) {
      if (range !== undefined || spacing !== undefined) {
        throw new InputError("`edges` already settles `range` and `spacing`. Leave those out, or give `bins` instead.");
      }
      this.fixed = perAxis(edges, "`edges`", axes.length, checkedEdges);
      return;
    }
    this.#bins = perItem(bins, "`bins`", axes.length, (value, name) => {
      if (whole(value, name) <= MOST_PER_AXIS) return value as number;
      throw new InputError(`${name} is ${value}. Give at most ${MOST_PER_AXIS} for an axis.`);
    });
    this.quantile = oneOf(spacing ?? "equal", "`spacing`", ["equal", "quantile"]) === "quantile";
    if (!this.quantile && !this.limits.includes(EVERYWHERE)) this.fixed = this.edges({ count: 1, spans: this.limits });
  }

  /** Where each inner quantile lies among `count` sorted values (type 7 of Hyndman and Fan). */
  #places(axis: number, count: number): number[] {
    const bins = this.#bins[axis];
    return Array.from({ length: bins - 1 }, (_, k) => (k + 1) * (count - 1) / bins);
  }

  /** The increasing ranks of the values that the quantiles of an axis depend on. */
  ranks(axis: number, count: number): number[] {
    const all = this.#places(axis, count).flatMap((place) => [Math.floor(place), Math.ceil(place)]);
    return [...new Set(all)].sort((a, b) => a - b);
  }

  edges({ count, spans, ranked }: Survey): Float64Array[] {
    if (count === 0) {
      throw new InputError(
        "No row has finite numbers within the range, so there is nothing to place bins by. Check the columns and the range.",
      );
    }
    return this.axes.map((name, axis) => {
      let [low, high] = this.limits[axis] === EVERYWHERE ? spans[axis] : this.limits[axis];
      if (low === high) {
        const margin = Math.max(0.5, 1e-6 * Math.abs(low));
        [low, high] = [low - margin, high + margin];
      }
      if (high - low === Infinity) throw new InputError(`The extent of ${name} overflows. Give \`range\`.`);
      const edges = !this.quantile ? equalEdges([low, high], this.#bins[axis]) : [
        ...new Set([
          low,
          ...this.#places(axis, count).map((place) => {
            const below = ranked!(axis, Math.floor(place)), above = ranked!(axis, Math.ceil(place));
            return Math.min(above, below + (place % 1) * (above - below));
          }),
          high,
        ]),
      ];
      if (edges.every((edge, k) => k === 0 || edge > edges[k - 1])) return Float64Array.from(edges, (edge) => edge + 0);
      throw new InputError(`${name} spans ${low} to ${high}, too little for ${this.#bins[axis]} bins. Ask for fewer.`);
    });
  }
}

/** The bin that holds `x`, or −1. A bin includes its lower edge, and the last bin its upper edge too. */
export function placeOf(edges: Float64Array, x: number): number {
  let low = 0, high = edges.length - 1;
  if (!(x >= edges[0] && x <= edges[high])) return -1;
  const guess = Math.floor((x - edges[0]) / (edges[high] - edges[0]) * high);
  if (guess < high && x >= edges[guess] && x < edges[guess + 1]) return guess;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (x >= edges[middle]) low = middle;
    else high = middle;
  }
  return low;
}
