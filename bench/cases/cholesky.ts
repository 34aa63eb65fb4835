import { CholeskyDecomposition, Matrix as PeerMatrix } from "ml-matrix";
import { Matrix, Random } from "unbin";
import { Cholesky } from "../../lib/linalg/mod.ts";
import { agree, type BenchCase, bestOf, python } from "../harness/mod.ts";
import { onBothBackends } from "./_fitting.ts";

const ORDER = 2000, RUNS = 15;

export default {
  title: "Cholesky",
  async run() {
    const x = new Random(1).normals(ORDER);
    const a = Matrix.of(ORDER, ORDER, (i, j) => 1 / (1 + (x[i] - x[j]) ** 2) + Number(i === j));
    const theirs = new PeerMatrix(a.to2DArray()), plain = await bestOf(2, () => new CholeskyDecomposition(theirs));
    const script = new URL("./_cholesky.py", import.meta.url);
    const scipy = await python<{ ms: number; lastRow: number[] }>(script, { x, runs: RUNS }, { needs: ["scipy"] });
    return await onBothBackends("Order 2,000", async (system) => {
      // Like SciPy here, it works in place, and the copy is not timed.
      const copy = a.clone();
      let ours = Infinity;
      for (let run = 0; run < RUNS; run++) {
        copy.data.set(a.data);
        ours = Math.min(ours, (await bestOf(1, () => Cholesky.overwrite(copy))).ms);
      }
      const expected = system ? scipy.output?.lastRow : plain.result.lowerTriangularMatrix.getRow(ORDER - 1);
      return {
        ours,
        peer: system
          ? { name: "SciPy", figure: scipy.output?.ms, skipped: scipy.skipped }
          : { name: "ml-matrix", figure: plain.ms },
        target: system ? { withinTimes: 1.3 } : { timesFaster: 12 },
        agreement: expected && agree(copy.row(ORDER - 1), expected, { relative: 1e-10 }),
      };
    });
  },
} satisfies BenchCase;
