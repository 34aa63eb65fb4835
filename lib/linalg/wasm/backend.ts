/**
 * The back end on WebAssembly. Operands are copied in and out, which costs n² against n³ of work. Work is cut into the
 * same blocks whatever the number of threads, so the rounding is the same too.
 */
import { type Backend, clearUpper, copyLower, mirror, productShape, type Transposes } from "../backend.ts";
import { Matrix } from "../matrix.ts";
import { type Build, type Call, Machine } from "./machine.ts";

/** Rows in one task. */
const BLOCK = 128;
/** Columns that one step of the factorisation eliminates. */
const STEP = 256;
/** Below this many multiply-adds, waking another thread costs more than it saves. */
const ALONE = 2e7;

/** One call per block of rows. */
function blocks(rows: number, call: (start: number, size: number) => Call): Call[] {
  const calls: Call[] = [];
  for (let start = 0; start < rows; start += BLOCK) calls.push(call(start, Math.min(BLOCK, rows - start)));
  return calls;
}

export class WasmBackend implements Backend {
  readonly name: string;
  readonly #machine: Machine;

  constructor(build: Build) {
    this.name = `WebAssembly (${build} SIMD)`;
    this.#machine = new Machine(build);
  }

  multiply(a: Matrix, b: Matrix, transposes: Transposes, room?: Float64Array): Matrix {
    return this.#product(a, b, transposes, false, room);
  }

  gram(a: Matrix, transposed: boolean): Matrix {
    const result = this.#product(a, a, { transposeA: transposed, transposeB: !transposed }, true);
    mirror(result);
    return result;
  }

  #product(a: Matrix, b: Matrix, transposes: Transposes, lowerOnly: boolean, room?: Float64Array): Matrix {
    const [m, n, k] = productShape(a, b, transposes), result = new Matrix(m, n, room?.subarray(0, m * n));
    const pa = this.#machine.base, pb = a === b ? pa : pa + a.data.length, pc = pb + b.data.length;
    const heap = this.#machine.heap(pc + m * n - pa);
    heap.set(a.data, pa);
    if (a !== b) heap.set(b.data, pb);
    heap.fill(0, pc, pc + m * n);
    const [aRow, aColumn] = transposes.transposeA ? [1, m] : [k, 1];
    const [bRow, bColumn] = transposes.transposeB ? [1, k] : [n, 1];
    const calls = blocks(m, (i, rows) => {
      const [columns, band] = lowerOnly ? [i + rows, i] : [n, n];
      return ["multiply", rows, columns, k, 1, pa + i * aRow, aRow, aColumn, pb, bRow, bColumn, pc + i * n, n, band];
    });
    this.#machine.run(calls.reverse(), m * n * k < ALONE);
    result.data.set(heap.subarray(pc, pc + m * n));
    return result;
  }

  factor(a: Matrix): boolean {
    const machine = this.#machine, n = a.rows, heap = machine.heap(n * n);
    copyLower(n, a.data, heap.subarray(machine.base));
    for (let done = 0; done < n; done += STEP) {
      const width = Math.min(STEP, n - done), rest = n - done - width;
      const corner = machine.base + done * (n + 1), panel = corner + width * n, alone = rest * rest * width < ALONE;
      if (machine.routines.factor(0, width, corner, n)) return false;
      machine.run(blocks(rest, (i, rows) => ["solve", rows, width, corner, n, panel + i * n, n]), alone);
      const update = (i: number, rows: number): Call => {
        const strip = panel + i * n;
        return ["multiply", rows, i + rows, width, -1, strip, n, 1, panel, 1, n, strip + width, n, i];
      };
      // The longest tasks go first, so that the threads finish together.
      machine.run(blocks(rest, update).reverse(), alone);
    }
    copyLower(n, heap.subarray(machine.base), a.data);
    clearUpper(a);
    return true;
  }

  solve(lower: Matrix, b: Matrix, transposed: boolean): void {
    const n = lower.rows, pl = this.#machine.base, pb = pl + n * n, heap = this.#machine.heap(n * n + b.data.length);
    const factor = heap.subarray(pl, pb), sides = heap.subarray(pb, pb + b.data.length);
    factor.set(transposed ? lower.transpose().data : lower.data);
    sides.set(b.data);
    // With its rows and columns in reverse order, Lᵀ is lower triangular.
    if (transposed) [factor, sides].forEach((values) => values.reverse());
    this.#machine.run(
      blocks(b.rows, (i, rows) => ["solve", rows, n, pl, n, pb + i * n, n]),
      b.rows * n * n < 2 * ALONE,
    );
    b.data.set(transposed ? sides.reverse() : sides);
  }

  invert(lower: Matrix, out?: Matrix): Matrix {
    const n = lower.rows, pl = this.#machine.base, px = pl + n * n, heap = this.#machine.heap(2 * n * n);
    const alone = n * n * n < 6 * ALONE;
    copyLower(n, lower.data, heap.subarray(pl));
    heap.fill(0, px, px + n * n);
    for (let i = 0; i < n; i++) heap[px + i * (n + 1)] = 1;
    // X = L⁻ᵀ is upper triangular, so both steps skip what lies left of a block's diagonal. The inverse is X Xᵀ.
    this.#machine.run(blocks(n, (i, rows) => ["solve", rows, n - i, pl + i * (n + 1), n, px + i * (n + 1), n]), alone);
    heap.fill(0, pl, px);
    const product = (i: number, rows: number): Call => {
      return ["multiply", rows, i + rows, n - i, 1, px + i * (n + 1), n, 1, px + i, 1, n, pl + i * n, n, i];
    };
    this.#machine.run(blocks(n, product), alone);
    const result = out ?? new Matrix(n, n);
    copyLower(n, heap.subarray(pl), result.data);
    if (!out) mirror(result);
    return result;
  }
}
