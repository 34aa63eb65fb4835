/** What the shapes on an axis have in common, found once per design so that no special function is evaluated twice. */
import type { Axis } from "../../regions/design.ts";
import { buffers, type Rows } from "../kernel.ts";

/** Makes a function of an object compute only once per object. */
export function once<Key extends object, Value>(compute: (key: Key) => Value): (key: Key) => Value {
  const known = new WeakMap<Key, Value>();
  return (key) => {
    if (!known.has(key)) known.set(key, compute(key));
    return known.get(key)!;
  };
}

/** The distinct ends of an axis's intervals, in order of first appearance. */
export interface Edges {
  positions: Float64Array;
  /** Each interval's ends, as indices of `positions`. */
  low: Int32Array;
  high: Int32Array;
  /** How many edges the first n intervals have. */
  used: Int32Array;
  widest: number;
}

export const edgesOf: (axis: Axis) => Edges = once((axis) => {
  const count = axis.low.length, indices = new Map<number, number>();
  const low = new Int32Array(count), high = new Int32Array(count), used = new Int32Array(count + 1);
  const index = (edge: number): number => indices.get(edge) ?? indices.set(edge, indices.size).size - 1;
  let widest = 0;
  for (let j = 0; j < count; j++) {
    low[j] = index(axis.low[j]);
    high[j] = index(axis.high[j]);
    used[j + 1] = indices.size;
    widest = Math.max(widest, axis.high[j] - axis.low[j]);
  }
  return { positions: Float64Array.from(indices.keys()), low, high, used, widest };
});

/** The distinct intervals of an axis, and which of them each shape has. */
export const distinctOf: (axis: Axis) => { axis: Axis; index: Int32Array } = once((axis) => {
  const edges = edgesOf(axis), indices = new Map<number, number>(), first: number[] = [];
  const index = edges.low.map((low, j) => {
    const key = low * edges.positions.length + edges.high[j];
    if (!indices.has(key)) indices.set(key, first.push(j) - 1);
    return indices.get(key)!;
  });
  const pick = (ends: Float64Array): Float64Array => Float64Array.from(first, (j) => ends[j]);
  return { axis: { low: pick(axis.low), high: pick(axis.high) }, index };
});

/** The most entries of a table of distinct pairs. */
const MOST_PAIRS = 2 ** 18;

/** `make(a, b)`, but computed once per distinct pair where intervals repeat, as they do on a grid. */
export function tabulated(a: Axis, b: Axis, slopeCount: number, make: (a: Axis, b: Axis) => Rows): Rows {
  const left = distinctOf(a), right = distinctOf(b), width = right.axis.low.length;
  const pairs = left.axis.low.length * width, index = right.index;
  if (pairs > MOST_PAIRS || 3 * pairs > a.low.length * b.low.length) return make(a, b);
  const rows = make(left.axis, right.axis), table: Float64Array[][] = [];
  return (i, count, values, slopes) => {
    let known = table[left.index[i]];
    if (!known) {
      known = table[left.index[i]] = buffers(1 + slopeCount, width);
      rows(left.index[i], width, known[0], known.slice(1));
    }
    for (let k = 0; k <= (slopes ? slopeCount : 0); k++) {
      for (let j = 0, from = known[k], to = k ? slopes![k - 1] : values; j < count; j++) to[j] = from[index[j]];
    }
  };
}
