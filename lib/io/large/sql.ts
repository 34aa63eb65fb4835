/** The SQL that DuckDB and ClickHouse share. It holds only numbers and names of our own, never a user's text. */
import type { Span } from "../../binning/bins/edges.ts";

/** One query in the making. */
export interface Scope {
  /** The columns as doubles, NaN where missing. */
  x: readonly string[];
  y?: string;
  /** A name for an expression. */
  name(expression: string): string;
  /** `body` of the values, each computed once however deeply this nests. */
  using(values: readonly string[], body: (...names: string[]) => string): string;
}

/** A GROUP BY. Each row of its answer holds the keys and then the aggregates. */
export type Grouping = (scope: Scope) => { keys: string[]; aggregates: string[] };

/** Rows that a database holds. */
export interface Database {
  /** How messages call them. */
  name: string;
  /** The answer in parts, such as one for each file. A key may come back more than once. */
  select(grouping: Grouping): AsyncIterable<number[][]>;
  /** For the groups of these keys: the keys, the count, the mean of each x, and the mean of y and its variance over n. */
  summarise(grouping: (scope: Scope) => { keys: string[]; x: string[]; y?: string }): AsyncIterable<number[][]>;
}

/** The same double in both databases. Without an exponent it would be a decimal, and subnormals do not parse. */
export function literal(value: number): string {
  const subnormal = value !== 0 && Math.abs(value) < 2 ** -1022;
  return subnormal ? `(${literal(value * 2 ** 64)} / ${literal(2 ** 64)})` : value.toExponential();
}

/** The entry of a list at an index from 0. */
export function entry(list: ArrayLike<number>, index: string): string {
  return `[${Array.from(list, literal).join(",")}][${index} + 1]`;
}

export function integer(expression: string): string {
  return `CAST(${expression} AS Int64)`;
}

/** Why a row is left out, by its state. A state of 0 is a row to keep. */
export const CAUSES = [undefined, "missing", "infinite", "outside"] as const;

/** Each row's state, and its x and y with harmless numbers in the rows that are left out. */
export function sift(scope: Scope, limits: readonly Span[]): { state: string; x: string[]; y?: string } {
  const all = scope.y ? [...scope.x, scope.y] : scope.x;
  const inside = limits.map(([low, high], k) =>
    `${scope.x[k]} >= ${literal(low)} AND ${scope.x[k]} <= ${literal(high)}`
  );
  const state = scope.name(
    `if(${all.map((v) => `isNaN(${v})`).join(" OR ")}, 1, ` +
      `if(${all.map((v) => `isFinite(${v})`).join(" AND ")}, if(${inside.join(" AND ")}, 0, 3), 2))`,
  );
  const kept = (value: string, otherwise: number): string =>
    scope.name(`if(${state} = 0, ${value}, ${literal(otherwise)})`);
  return { state, x: scope.x.map((x, k) => kept(x, limits[k][0])), y: scope.y && kept(scope.y, 0) };
}

/** The index of the last of the increasing `starts` that is at most x, or 0: a binary search without branches. */
export function search(scope: Scope, x: string, starts: ArrayLike<number>): string {
  let found = integer("0");
  const last = starts.length - 1;
  for (let step = last && 2 ** Math.floor(Math.log2(last)); step >= 1; step /= 2) {
    // Only odd multiples of the step can be tried now, so all the steps together list each start once.
    const tried = Array.from(starts).filter((_, j) => j % (2 * step) === step);
    found = scope.using(
      [found, x],
      (k, v) => `2 * ${k} + if(${k} < ${tried.length} AND ${v} >= ${entry(tried, k)}, 1, 0)`,
    );
  }
  return found;
}

/** The bin of an x within the edges. As in `placeOf`, arithmetic only narrows the choice, and the edges decide. */
export function place(scope: Scope, x: string, edges: Float64Array): string {
  const bins = edges.length - 1, low = edges[0], scale = bins / (edges[bins] - low);
  const doubt = edges.reduce((most, edge, k) => Math.max(most, Math.abs((edge - low) * scale - k)), 0) + 1e-9;
  if (!(doubt < 0.25)) return search(scope, x, edges.subarray(0, bins));
  const scaled = scope.name(`(${x} - ${literal(low)}) * ${literal(scale)}`);
  const nearest = scope.name(integer(`floor(${scaled} + 5e-1)`));
  // Scaling keeps order, so the slow look-up is needed only within `doubt` of an edge.
  const below = `if(abs(${scaled} - ${nearest}) > ${literal(doubt)}, ${scaled} < ${nearest}, ${x} < ${
    entry(edges, nearest)
  })`;
  return `least(${nearest} - ${integer(below)}, ${integer(String(bins - 1))})`;
}
