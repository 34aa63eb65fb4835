/** Arrays with one index per axis, stored flat with the last index running fastest. */
import { discard, Matrix, multiply } from "../../../linalg/mod.ts";

export function product(numbers: readonly number[]): number {
  return numbers.reduce((all, value) => all * value, 1);
}

/** a ⊗ b ⊗ …, for vectors. */
export function outer(vectors: readonly Float64Array[]): Float64Array {
  return vectors.reduce((left, right) => {
    const result = new Float64Array(left.length * right.length);
    for (let i = 0, p = 0; i < left.length; i++) {
      for (let j = 0; j < right.length; j++) result[p++] = left[i] * right[j];
    }
    return result;
  }, Float64Array.of(1));
}

/** A view with one row for each of the `size` values of the first index. */
export function unfold(tensor: Float64Array, size: number): Matrix {
  return new Matrix(size, tensor.length / size, tensor);
}

/** (A ⊗ B ⊗ …) x, or the same with each matrix transposed. Each product also moves the first index to the end. */
export function transform(matrices: readonly Matrix[], x: Float64Array, transposed = false): Float64Array {
  return matrices.reduce((tensor, a) => {
    const byFirst = unfold(tensor, transposed ? a.rows : a.columns);
    const { data } = multiply(byFirst, a, { transposeA: true, transposeB: !transposed });
    if (tensor !== x) discard(tensor);
    return data;
  }, x);
}

/** The place in the flat array of each item, from its index along each axis. */
export function flatten(indices: readonly Int32Array[], sizes: readonly number[]): Int32Array {
  const places = new Int32Array(indices[0].length);
  indices.forEach((index, k) => {
    for (let i = 0; i < places.length; i++) places[i] = places[i] * sizes[k] + index[i];
  });
  return places;
}

/** Single entries of (A ⊗ B ⊗ …) x, where the whole would be too large. */
export function entries(matrices: readonly Matrix[], x: Float64Array, indices: readonly Int32Array[]): Float64Array {
  const partial = multiply(matrices[0], unfold(x, matrices[0].columns)), rest = new Float64Array(partial.columns);
  return Float64Array.from(indices[0], (first, i) => {
    rest.set(partial.row(first));
    for (let k = matrices.length - 1, size = rest.length; k > 0; k--) {
      const row = matrices[k].row(indices[k][i]);
      size /= row.length;
      for (let r = 0, p = 0; r < size; r++) {
        let sum = 0;
        for (let j = 0; j < row.length; j++) sum += rest[p++] * row[j];
        rest[r] = sum;
      }
    }
    return rest[0];
  });
}
