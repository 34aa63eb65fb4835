/** Plain loops for long vectors, where a typed array's own `map` is ten times slower. */

/** The values at `indices`. */
export function pick(values: ArrayLike<number>, indices: ArrayLike<number>): Float64Array {
  const result = new Float64Array(indices.length);
  for (let i = 0; i < result.length; i++) result[i] = values[indices[i]];
  return result;
}

/** factor × x. */
export function scaled(x: Float64Array, factor: number): Float64Array {
  const result = new Float64Array(x.length);
  for (let i = 0; i < x.length; i++) result[i] = factor * x[i];
  return result;
}

/** x ∘ y, entry by entry. `out` may be either of them. */
export function times(x: Float64Array, y: Float64Array, out: Float64Array = new Float64Array(x.length)): Float64Array {
  for (let i = 0; i < x.length; i++) out[i] = x[i] * y[i];
  return out;
}

/**
 * Frees long arrays that nothing will read again, and any other view of their memory. The garbage collector would let a
 * gigabyte of them pile up first. Where an engine cannot do this, it is left to the collector after all.
 */
export function discard(...arrays: Float64Array[]): void {
  for (const { length, buffer } of arrays) {
    if (length >= 2 ** 18) (buffer as { transfer?(size: number): unknown }).transfer?.(0);
  }
}

/** The vector whose entries are `entry(i)`. */
export function vector(length: number, entry: (i: number) => number): Float64Array {
  const result = new Float64Array(length);
  for (let i = 0; i < length; i++) result[i] = entry(i);
  return result;
}

/** The entries of some lists, one list after another. */
export function joined(lists: readonly ArrayLike<number>[]): Float64Array {
  const all = new Float64Array(lists.reduce((size, { length }) => size + length, 0));
  let place = 0;
  for (const list of lists) {
    all.set(list, place);
    place += list.length;
  }
  return all;
}

/** The entries of `a` followed by those of `b`. */
export function concatenate(a: ArrayLike<number>, b: ArrayLike<number>): Float64Array {
  return joined([a, b]);
}
