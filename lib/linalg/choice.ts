/** Which back end does the work. With the thread count, this is all that the numerics read from their surroundings. */
import process from "node:process";
import { InputError } from "../base/errors.ts";
import { coresAreFree, permitted } from "../threads/pool_size.ts";
import type { Backend } from "./backend.ts";
import { Matrix } from "./matrix.ts";
import { type ForeignRuntime, openSystemBackend } from "./system.ts";
import { WasmBackend } from "./wasm/backend.ts";
import { bestBuild } from "./wasm/machine.ts";

/** Below this many multiply-adds WebAssembly is as fast, and small programs never pay for opening a library. */
const SMALL = 1e7;

let wasm: Backend | undefined;
let system: { backend?: Backend } | undefined;
let allowed = true;

/**
 * Allows or forbids a system BLAS. It is used for large matrices when one is installed and Deno has `--allow-ffi`.
 * The environment variable `UNBIN_BLAS` does the same with `off`, or names the library to open.
 */
export function useSystemBlas(allow: boolean): void {
  allowed = allow;
}

/** Some builds of OpenBLAS compute wrong results on some processors, so each routine is compared with ours once. */
function agrees(candidate: Backend, reference: Backend): boolean {
  const n = 150, source = Matrix.of(n, n, (i, j) => Math.sin(i * n + j * j) / n + (i === j ? 1 : 0));
  const [theirs, ours] = [candidate, reference].map((backend) => {
    const lower = backend.gram(source, false);
    backend.factor(lower);
    const result = backend.multiply(backend.invert(lower), source, {});
    backend.solve(lower, result, false);
    return result.data;
  });
  return ours.every((value, i) => Math.abs(value - theirs[i]) < 1e-10);
}

function findSystem(reference: Backend): Backend | undefined {
  const runtime = (globalThis as { Deno?: ForeignRuntime }).Deno;
  const setting = permitted({ name: "env", variable: "UNBIN_BLAS" }) ? process.env.UNBIN_BLAS : undefined;
  if (setting === "off" || !runtime || !permitted({ name: "ffi" })) return undefined;
  const found = openSystemBackend(runtime, setting);
  if (found && agrees(found, reference)) return found;
  if (setting) {
    throw new InputError(`UNBIN_BLAS names ${setting}, which is no working BLAS and LAPACK. Set it to "off".`);
  }
}

/** The back end for an operation of so many multiply-adds. */
export function backendFor(work: number): Backend {
  wasm ??= new WasmBackend(bestBuild());
  // The items of a parallel map stay on WebAssembly: the cores are taken, and every thread must round alike.
  if (work < SMALL || !allowed || !coresAreFree()) return wasm;
  return (system ??= { backend: findSystem(wasm) }).backend ?? wasm;
}
