/**
 * The back end on a system BLAS and LAPACK, through Deno's foreign function interface. Fortran sees a row-major matrix
 * as its transpose, so our lower factor is its upper one, and products are taken in reverse order.
 */
import { InputError } from "../base/errors.ts";
import { type Backend, clearUpper, copyLower, mirror, productShape, type Transposes } from "./backend.ts";
import { Matrix } from "./matrix.ts";

/** Each routine's number of arguments, and how many of them are characters. */
const ROUTINES = { dgemm_: [13, 2], dsyrk_: [10, 2], dpotrf_: [5, 1], dtrsm_: [11, 4], dpotri_: [5, 1] } as const;
type Routine = keyof typeof ROUTINES;
type Symbols = Record<Routine, (...args: (ArrayBufferView | bigint)[]) => void>;

/** The part of Deno that is used here. Node has none of it. */
export interface ForeignRuntime {
  build: { os: string };
  dlopen(path: string, symbols: Record<string, { parameters: string[]; result: string }>): { symbols: unknown };
}

const LIBRARIES: Record<string, string[]> = {
  linux: ["libopenblas.so.0"],
  darwin: ["/System/Library/Frameworks/Accelerate.framework/Accelerate"],
  windows: ["libopenblas.dll", "openblas.dll"],
};

const ONE = Float64Array.of(1), ZERO = Float64Array.of(0);

class SystemBackend implements Backend {
  constructor(readonly name: string, private readonly symbols: Symbols) {}

  /** Fortran takes every argument by reference, and then the length of each character argument. */
  #call(routine: Routine, ...args: (string | number | Float64Array | Int32Array)[]): void {
    const references = args.map((arg) =>
      typeof arg === "string" ? Uint8Array.of(arg.charCodeAt(0)) : typeof arg === "number" ? Int32Array.of(arg) : arg
    );
    this.symbols[routine](...references, ...Array<bigint>(ROUTINES[routine][1]).fill(1n));
  }

  multiply(a: Matrix, b: Matrix, transposes: Transposes, room?: Float64Array): Matrix {
    const [m, n, k] = productShape(a, b, transposes), c = new Matrix(m, n, room?.subarray(0, m * n).fill(0));
    const flags = [transposes.transposeB ? "T" : "N", transposes.transposeA ? "T" : "N"];
    if (m * n * k) this.#call("dgemm_", ...flags, n, m, k, ONE, b.data, b.columns, a.data, a.columns, ZERO, c.data, n);
    return c;
  }

  gram(a: Matrix, transposed: boolean): Matrix {
    const [n, k] = transposed ? [a.columns, a.rows] : [a.rows, a.columns], c = new Matrix(n, n);
    if (n * k) this.#call("dsyrk_", "U", transposed ? "N" : "T", n, k, ONE, a.data, a.columns, ZERO, c.data, n);
    mirror(c);
    return c;
  }

  factor(a: Matrix): boolean {
    const info = new Int32Array(1);
    if (a.rows) this.#call("dpotrf_", "U", a.rows, a.data, a.rows, info);
    clearUpper(a);
    // OpenBLAS lets a NaN through.
    return info[0] === 0 && a.diagonal().every(Number.isFinite);
  }

  solve({ rows: n, data }: Matrix, b: Matrix, transposed: boolean): void {
    if (n * b.rows) this.#call("dtrsm_", "L", "U", transposed ? "N" : "T", "N", n, b.rows, ONE, data, n, b.data, n);
  }

  invert({ rows: n, data }: Matrix, out?: Matrix): Matrix {
    const inverse = out ?? new Matrix(n, n);
    copyLower(n, data, inverse.data);
    if (n) this.#call("dpotri_", "U", n, inverse.data, n, new Int32Array(1));
    if (!out) mirror(inverse);
    return inverse;
  }
}

/**
 * Whether a library takes 64-bit integers (ILP64). It would read past each of ours, and so work or crash by chance.
 * Here every integer is followed by room for its other half, and only such a library writes the second half of `info`.
 */
function hasWideIntegers(symbols: Symbols): boolean {
  const one = Int32Array.of(1, 0);
  const info = Int32Array.of(-1, -1);
  symbols.dpotrf_(Uint8Array.of("U".charCodeAt(0)), one, Float64Array.of(1), one, info, 1n);
  return info[1] !== -1;
}

/** Opens the library at `path`, or else the platform's usual one. Undefined if there is none that can be used. */
export function openSystemBackend(runtime: ForeignRuntime, path?: string): Backend | undefined {
  const signatures = Object.entries(ROUTINES).map(([name, [references, lengths]]) => {
    const parameters = [...Array(references).fill("buffer"), ...Array(lengths).fill("usize")];
    return [name, { parameters, result: "void" }];
  });
  for (const candidate of path ? [path] : LIBRARIES[runtime.build.os] ?? []) {
    let symbols: Symbols;
    try {
      symbols = runtime.dlopen(candidate, Object.fromEntries(signatures)).symbols as Symbols;
    } catch {
      continue;
    }
    if (!hasWideIntegers(symbols)) return new SystemBackend(`system BLAS (${candidate})`, symbols);
    if (path) {
      throw new InputError(
        `UNBIN_BLAS names ${path}, which takes 64-bit integers. Name a build with 32-bit ones, or set it to "off".`,
      );
    }
  }
}
