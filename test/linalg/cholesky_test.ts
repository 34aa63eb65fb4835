import assert from "node:assert/strict";
import { determinant, Matrix as Oracle, solve } from "ml-matrix";
import { Cholesky, decayInPlace, erfcxInPlace, gram, lowRankRoot, Matrix } from "../../lib/linalg/mod.ts";
import { Random } from "../../lib/math/random.ts";
import { erfcx } from "../../lib/math/special.ts";
import { close, refuses, times } from "../support.ts";

const random = new Random(2), tall = (m, n) => new Matrix(m, n, random.normals(m * n));

Deno.test("solutions and determinants agree with ml-matrix's LU", () => {
  const a = gram(tall(7, 12)),
    b = Array.from(random.normals(7)),
    factor = Cholesky.of(a),
    oracle = new Oracle(a.to2DArray());
  const expected = solve(oracle, Oracle.columnVector(b)).to1DArray();
  close(factor.solve(b), expected, 1e-12);
  close(factor.solveRows(Matrix.from([b])).data, expected, 1e-12);
  close(factor.logDeterminant(), Math.log(determinant(oracle)), 1e-12);
  assert.equal(factor.jitter, 0);
});

Deno.test("a singular matrix gets jitter, and an indefinite one is refused", () => {
  assert.equal(Cholesky.of(Matrix.from([[1e20, 1e10], [1e10, 1]])).jitter, 1e-12);
  refuses(() => Cholesky.of(Matrix.from([[1, 2], [2, 1]])), /not positive definite/);
});

Deno.test("the pivoted root finds the rank and rebuilds the matrix", () => {
  for (const [n, rank] of [[6, 2], [200, 150]]) {
    const a = gram(tall(n, rank)), root = lowRankRoot(a.clone());
    assert.equal(root.rows, rank);
    close(gram(root, true).data, a.data, 1e-9);
  }
});

Deno.test("SIMD exp and erfcx match the scalar functions to rounding", () => {
  const x = Float64Array.from(times(2501, (i) => i && 299 * random.uniform() ** 4)),
    decayed = x.slice(),
    scaled = x.slice();
  decayInPlace(decayed);
  erfcxInPlace(scaled);
  x.forEach((value, i) => close([decayed[i] / Math.exp(-value), scaled[i] / erfcx(value)], [1, 1], 1e-15));
  const far = Float64Array.of(301, Infinity, 1);
  decayInPlace(far, 2);
  assert.deepEqual([...far], [0, 0, 1]);
});

Deno.test("ragged and oversized matrices are refused", () => {
  refuses(() => Matrix.from([[1, 2], [3]]), /Row 1 has 1/);
  refuses(() => new Matrix(1e6, 1e6), /limit is 1.6 GB/);
});
