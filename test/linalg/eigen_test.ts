import assert from "node:assert/strict";
import { lanczos } from "../../lib/linalg/lanczos.ts";
import { apply, Cholesky, gram, Matrix, multiply, symmetricEigen } from "../../lib/linalg/mod.ts";
import { Random } from "../../lib/math/random.ts";
import { close, refuses, times } from "../support.ts";

const random = new Random(1);

Deno.test("eigenvectors are orthonormal and rebuild the matrix, by LAPACK's scaled residuals", () => {
  for (const n of [0, 1, 2, 3, 5, 10, 50, 131]) {
    const x = random.normals(n);
    const entries = {
      zero: () => 0,
      identity: (i, j) => Number(i === j),
      indefinite: (i, j) => Math.sin(i * j + x[i] * x[j]),
      "nearly singular": (i, j) => Math.exp(-((x[i] - x[j]) ** 2)),
      graded: (i, j) => 10 ** (-i - j) * Math.cos(i - j),
      "the same backwards": (i, j) => Math.exp(-((i - j) ** 2) / 18),
      clustered: (i, j) => i === j ? Math.abs(i - n / 2) : Number(Math.abs(i - j) === 1),
    };
    for (const [name, entry] of Object.entries(entries)) {
      for (const scale of [1, 1e-200, 1e200]) {
        const a = Matrix.of(n, n, (i, j) => scale * entry(i, j)), { values, vectors } = symmetricEigen(a);
        const weighted = Matrix.of(n, n, (k, j) => values[k] * vectors.get(k, j)), bound = 30 * n * Number.EPSILON;
        const norm = Math.max(0, ...values.map(Math.abs));
        close(multiply(vectors, weighted, { transposeA: true }).data, a.data, bound * norm, `${name} ${n}`);
        close(gram(vectors).data, Matrix.of(n, n, entries.identity).data, bound, `${name} ${n} vectors`);
        if (n > 10) break;
      }
    }
  }
  refuses(() => symmetricEigen(Matrix.of(2, 2, (i) => i ? NaN : 1)), /overflows/);
});

Deno.test("Lanczos's iteration solves and takes roots, or says that it could not", () => {
  const a = Matrix.of(60, 60, (i, j) => Math.exp(-Math.abs(i - j) / 4)), b = random.normals(60);
  const from = (start, mostSteps = 200) => lanczos((x) => apply(a, x), start, { tolerance: 1e-12, mostSteps });
  close(from(b)((value) => 1 / value), Cholesky.of(a).solve(b), 1e-9);
  close(from(from(b)(Math.sqrt))(Math.sqrt), apply(a, b), 1e-9);
  close(from(new Float64Array(60))(Math.log), times(60, () => 0), 0);
  assert.equal(from(b, 3), undefined);
});
