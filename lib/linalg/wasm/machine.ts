/** The compiled kernels, their memory, and running them on all cores. */
import { SEATS, share } from "../../threads/crew.ts";
import { PLAIN, RELAXED } from "./binary.ts";

type Routine = "multiply" | "solve" | "factor" | "decay" | "erfcx" | "dot" | "addScaled" | "rotate";
type Routines = Record<Routine, (...args: number[]) => number>;

/** A routine of kernels.as with its arguments, less the scratch area. */
export type Call = readonly [Routine, ...number[]];

/** Which of the two builds to use. */
export type Build = "relaxed" | "plain";

const PAGE = 8192; // float64s

function bytes(build: Build): Uint8Array<ArrayBuffer> {
  const text = atob(build === "relaxed" ? RELAXED : PLAIN), result = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) result[i] = text.charCodeAt(i);
  return result;
}

let best: Build | undefined;

/** The fastest build that this engine can run. */
export function bestBuild(): Build {
  return best ??= WebAssembly.validate(bytes("relaxed")) ? "relaxed" : "plain";
}

const compiled: Partial<Record<Build, WebAssembly.Module>> = {};

/** An instance of the kernels. Its memory starts with one scratch area per thread, and the rest is for operands. */
export class Machine {
  readonly routines: Routines;
  /** The size of one scratch area. */
  readonly scratch: number;
  /** The first address that operands may use. */
  readonly base: number;
  #heap: Float64Array;

  constructor(
    readonly build: Build,
    readonly memory: WebAssembly.Memory = new WebAssembly.Memory({ initial: 1, maximum: 65536, shared: true }),
  ) {
    const { exports } = new WebAssembly.Instance(compiled[build] ??= new WebAssembly.Module(bytes(build)), {
      env: { memory },
    });
    this.routines = exports as unknown as Routines;
    this.scratch = (exports.SCRATCH as WebAssembly.Global).value;
    this.base = SEATS * this.scratch;
    this.#heap = new Float64Array(memory.buffer);
  }

  /** The whole memory, grown to hold `size` numbers after `base`. Views of shared memory survive its growth. */
  heap(size: number): Float64Array {
    const missing = this.base + size - this.#heap.length;
    if (missing > 0) {
      this.memory.grow(Math.ceil(missing / PAGE));
      this.#heap = new Float64Array(this.memory.buffer);
    }
    return this.#heap;
  }

  /** Runs calls that are independent of each other, on all cores unless `alone`. */
  run(calls: readonly Call[], alone: boolean): void {
    if (alone) return calls.forEach(([name, ...args]) => this.routines[name](0, ...args));
    share(
      { module: import.meta.url, prepare: runCalls },
      { build: this.build, memory: this.memory, calls },
      calls.length,
      false,
    );
  }
}

interface Calls {
  build: Build;
  memory: WebAssembly.Memory;
  calls: readonly Call[];
}

/** One thread's part in `Machine.run`. */
export function runCalls({ build, memory, calls }: Calls, seat: number): (task: number) => void {
  const { routines, scratch } = new Machine(build, memory);
  return (task) => {
    const [name, ...args] = calls[task];
    routines[name](seat * scratch, ...args);
  };
}
