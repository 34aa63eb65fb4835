// As in LAPACK's suite: residuals scaled by n ε ‖A‖ must stay below 30, at awkward sizes and on awkward matrices.
import assert from "node:assert/strict";
import { Matrix as Oracle, QrDecomposition } from "ml-matrix";
import { Matrix } from "../../lib/linalg/mod.ts";
import { openSystemBackend } from "../../lib/linalg/system.ts";
import { WasmBackend } from "../../lib/linalg/wasm/backend.ts";
import { Random } from "../../lib/math/random.ts";
import { times } from "../support.ts";

const random = new Random(1), SIZES = [0, 1, 2, 3, 5, 10, 50, 131];
const noise = (m, n) => new Matrix(m, n, random.normals(m * n));
const norm = (a) => Math.max(0, ...times(a.rows, (i) => a.row(i).reduce((sum, v) => sum + Math.abs(v), 0)));
const minus = (a, b) => Matrix.of(a.rows, a.columns, (i, j) => a.get(i, j) - b.get(i, j));

function product(a, b) {
  const c = new Matrix(a.rows, b.columns), n = b.columns;
  for (let i = 0; i < a.rows; i++) {
    for (let k = 0; k < a.columns; k++) {
      for (let j = 0, f = a.get(i, k); j < n; j++) c.data[i * n + j] += f * b.data[k * n + j];
    }
  }
  return c;
}

function small(residual, scale, n, label) {
  const ratio = norm(residual) / (Math.max(n, 1) * Number.EPSILON * scale || 1);
  assert.ok(ratio < 30, `${label}: scaled residual ${ratio}`);
}

/** Eigenvalues from 1 down to 1/condition, times `scale`. */
function positive(n, condition, scale = 1) {
  if (n === 0) return new Matrix(0, 0);
  const q = Matrix.from(new QrDecomposition(new Oracle(noise(n, n).to2DArray())).orthogonalMatrix);
  const half = Matrix.of(n, n, (i, j) => q.get(i, j) * Math.sqrt(scale * condition ** (-j / Math.max(n - 1, 1))));
  return product(half, half.transpose());
}

const CASES = SIZES.flatMap((
  n,
) => [positive(n, 2), positive(n, 1e12), positive(n, 100, 1e-140), positive(n, 100, 1e140)]);

function checkFactor(backend, a) {
  const n = a.rows, lower = a.clone();
  for (let i = 0; i < n; i++) lower.row(i).fill(NaN, i + 1);
  assert.ok(backend.factor(lower));
  small(minus(product(lower, lower.transpose()), a), norm(a), n, "factor");
  for (const transposed of [false, true]) {
    const b = noise(19, n), x = b.clone();
    backend.solve(lower, x, transposed);
    small(minus(product(x, transposed ? lower : lower.transpose()), b), norm(lower) * norm(x), n, "solve");
  }
  const inverse = backend.invert(lower);
  small(minus(product(a, inverse), Matrix.of(n, n, (i, j) => Number(i === j))), norm(a) * norm(inverse), n, "inverse");
}

const BACKENDS = {
  relaxed: new WasmBackend("relaxed"),
  plain: new WasmBackend("plain"),
  system: openSystemBackend(Deno),
};
for (const [name, backend] of Object.entries(BACKENDS)) {
  const test = (sentence, fn) =>
    Deno.test(
      `the ${name} back end ${sentence}`,
      { ignore: !backend, sanitizeResources: false, sanitizeOps: false },
      fn,
    );

  test("multiplies with every transposition", () => {
    for (const [m, n, k] of [[0, 3, 2], [3, 2, 0], [1, 1, 1], [5, 3, 2], [10, 50, 3], [133, 261, 259]]) {
      const a = noise(m, k), b = noise(k, n), expected = product(a, b);
      for (const [transposeA, transposeB] of [[false, false], [true, false], [false, true], [true, true]]) {
        const c = backend.multiply(transposeA ? a.transpose() : a, transposeB ? b.transpose() : b, {
          transposeA,
          transposeB,
        });
        small(minus(c, expected), norm(a) * norm(b), k, "product");
      }
      const square = product(a, a.transpose());
      small(minus(backend.gram(a, false), square), norm(a) ** 2, k, "gram");
      small(minus(backend.gram(a.transpose(), true), square), norm(a) ** 2, k, "transposed gram");
    }
    assert.throws(() => backend.multiply(noise(2, 3), noise(2, 3), {}), /2 by 3/);
  });

  test("factors, solves and inverts ill-conditioned and badly scaled matrices", () =>
    CASES.forEach((a) => checkFactor(backend, a)));

  test("is right across its blocks and threads", () => {
    checkFactor(backend, Matrix.of(563, 563, (i, j) => Math.exp(-Math.abs(i - j) / 30) + Math.cos(i) * Math.cos(j)));
  });

  test("refuses a matrix that is not positive definite, wherever the fault lies", () => {
    for (const [n, place] of [[1, 0], [5, 0], [5, 4], [50, 25], [300, 299]]) {
      for (const fault of [0, -1, NaN]) {
        assert.equal(backend.factor(Matrix.of(n, n, (i, j) => i !== j ? 0 : i === place ? fault : 1)), false);
      }
    }
  });
}

Deno.test("a BLAS with 64-bit integers is refused if it is named, and passed over if it is not", () => {
  // LAPACK reports success by writing a zero of its own width to `info`.
  const runtimeOf = (bytes) => ({
    build: { os: "linux" },
    dlopen: () => ({
      symbols: { dpotrf_: (_side, _n, _a, _stride, info) => new Uint8Array(info.buffer).fill(0, 0, bytes) },
    }),
  });
  assert.throws(() => openSystemBackend(runtimeOf(8), "libwide.so"), {
    name: "InputError",
    message: /64-bit integers/,
  });
  assert.equal(openSystemBackend(runtimeOf(8)), undefined);
  assert.match(openSystemBackend(runtimeOf(4), "libnarrow.so").name, /libnarrow/);
});
