/** Transcendental functions of whole arrays, in SIMD. Kernel matrices spend most of their time here. */
import { ERFCX_POLYNOMIAL } from "../math/special.ts";
import { bestBuild, Machine } from "./wasm/machine.ts";

/** Taylor's series of exp to degree 13, which is exact to rounding for |r| ≤ ln 2 / 2. */
const EXP_POLYNOMIAL = new Float64Array(14).fill(1);
for (let k = 1; k < 14; k++) EXP_POLYNOMIAL[13 - k] = EXP_POLYNOMIAL[14 - k] / k;

/** Numbers per pass, few enough for the first-level cache. */
const CHUNK = 1024;
/** Up to this many are copied one by one, which is quicker than making a view. */
const FEW = 64;

let machine: Machine | undefined;

function apply(routine: "decay" | "erfcx", polynomial: Float64Array, values: Float64Array, count: number): void {
  machine ??= new Machine(bestBuild());
  const heap = machine.heap(CHUNK + polynomial.length), start = machine.base;
  heap.set(polynomial, start + CHUNK);
  for (let from = 0; from < count; from += CHUNK) {
    const size = Math.min(CHUNK, count - from);
    if (size > FEW) heap.set(values.subarray(from, from + size), start);
    else for (let i = 0; i < size; i++) heap[start + i] = values[from + i];
    machine.routines[routine](0, size, start, start + CHUNK, polynomial.length);
    if (size > FEW) values.set(heap.subarray(start, start + size), from);
    else for (let i = 0; i < size; i++) values[from + i] = heap[start + i];
  }
}

/** Replaces the first `count` values x ≥ 0 by exp(−x), or by zero past x = 300. */
export function decayInPlace(values: Float64Array, count: number = values.length): void {
  apply("decay", EXP_POLYNOMIAL, values, count);
}

/** Replaces the first `count` values x ≥ 0 by exp(x²) erfc(x). */
export function erfcxInPlace(values: Float64Array, count: number = values.length): void {
  apply("erfcx", ERFCX_POLYNOMIAL, values, count);
}
