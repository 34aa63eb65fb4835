/**
 * The dual problem of the support vector machine, by sequential minimal optimisation with second-order selection and
 * shrinking (Fan, Chen and Lin, "Working Set Selection Using Second Order Information", 2005).
 *
 * With βᵢ = yᵢαᵢ it is: maximise yᵀβ − βᵀKβ/2, where Σβ = 0 and each βᵢ lies between 0 and yᵢCᵢ. Its gradient is
 * g = y − Kβ. At the optimum no β that can rise has a larger gradient than one that can fall.
 */
import { checkpoints, type WorkOptions } from "../../base/work.ts";
import { rowsOf, variances } from "../../kernels/covariance.ts";
import type { Kernel, Rows } from "../../kernels/kernel.ts";
import { addScaled } from "../../linalg/mod.ts";
import type { Design } from "../../regions/design.ts";

const CACHE_BYTES = 3e8;
const MOST_STEPS = 1e7, STEPS_PER_SHRINK = 1000;
/** Keeps the curvature between two points that coincide above zero, as a share of the kernel's variance. */
const FLAT = 1e-12;
/** Added to the gradient of a variable at its bound. That rules it out with no branch for the processor to mispredict. */
const BARRED = 1e100;

/** Rows of K, keeping those used most recently. They are float64, since weights of a million magnify any rounding. */
class RowCache {
  readonly #rows: Rows;
  readonly #kept = new Map<number, Float64Array>();
  readonly #spare: Float64Array[] = [];

  constructor(kernel: Kernel, private readonly design: Design) {
    this.#rows = rowsOf(kernel, design, design);
  }

  get(i: number): Float64Array {
    const kept = this.#kept, n = this.design.size;
    let row = kept.get(i);
    const full = 8 * n * kept.size > CACHE_BYTES;
    if (!row) {
      if (full) this.release(kept.keys().next().value!);
      this.#rows(i, n, row = this.#spare.pop() ?? new Float64Array(n));
    } else if (full) kept.delete(i);
    else return row;
    kept.set(i, row);
    return row;
  }

  /** Gives up a row that is kept, so that its memory serves the next. */
  release(i: number): void {
    this.#spare.push(this.#kept.get(i)!);
    this.#kept.delete(i);
  }
}

class Dual {
  readonly beta: Float64Array;
  readonly #low: Float64Array;
  readonly #high: Float64Array;
  readonly #noRise: Float64Array;
  readonly #noFall: Float64Array;
  readonly #gradient: Float64Array;
  readonly #diagonal: Float64Array;
  readonly #rows: RowCache;
  readonly #moved: Uint8Array;
  /** Steps keep the gradient only of these. */
  #active: Int32Array;
  /** An earlier β, and its gradient for every variable. */
  readonly #whole: { beta: Float64Array; gradient: Float64Array };
  /** The largest gradient of a β that can rise, and the least of one that can fall. */
  top = Infinity;
  bottom = -Infinity;
  /** The variable that has the top gradient. */
  #leader = -1;

  constructor(kernel: Kernel, design: Design, limits: Float64Array) {
    this.beta = new Float64Array(limits.length);
    this.#low = limits.map((limit) => Math.min(0, limit));
    this.#high = limits.map((limit) => Math.max(0, limit));
    this.#gradient = limits.map(Math.sign);
    this.#diagonal = variances(kernel, design)[0];
    this.#rows = new RowCache(kernel, design);
    this.#moved = new Uint8Array(limits.length);
    this.#active = Int32Array.from(limits.keys());
    this.#whole = { beta: this.beta.slice(), gradient: this.#gradient.slice() };
    this.#noRise = new Float64Array(limits.length);
    this.#noFall = new Float64Array(limits.length);
    for (const t of this.#active) this.#set(t, 0);
    this.restore();
  }

  get shrunk(): boolean {
    return this.#active.length < this.beta.length;
  }

  /** Moves the pair that gains most. Returns false if the active set is optimal to the tolerance. */
  step(tolerance: number): boolean {
    const { beta, top } = this, gradient = this.#gradient, active = this.#active, diagonal = this.#diagonal;
    if (!(top - this.bottom > tolerance)) return false;
    const i = this.#leader, first = this.#rows.get(i), own = diagonal[i] * (1 + FLAT), noFall = this.#noFall;
    let j = -1, gain = 0, curvature = 1;
    for (let a = 0; a < active.length; a++) {
      const t = active[a], gap = top - gradient[t] - noFall[t], bend = Math.abs(own + diagonal[t] - 2 * first[t]);
      if (!(gap * Math.abs(gap) > gain * bend)) continue;
      gain = gap * gap / bend;
      curvature = bend;
      j = t;
    }
    const second = this.#rows.get(j), rise = this.#high[i] - beta[i], fall = beta[j] - this.#low[j];
    const move = Math.min(rise, fall, (top - gradient[j]) / curvature);
    // A bound must be met exactly, or the variable would count as free.
    this.#set(i, move === rise ? this.#high[i] : beta[i] + move);
    this.#set(j, move === fall ? this.#low[j] : beta[j] - move);
    this.#sweep(move, first, second);
    this.#settle(i);
    this.#settle(j);
    return true;
  }

  #set(t: number, value: number): void {
    this.beta[t] = value;
    this.#noRise[t] = value < this.#high[t] ? 0 : BARRED;
    this.#noFall[t] = value > this.#low[t] ? 0 : BARRED;
  }

  /** Updates the gradient for a move between the variables with these rows, and finds its extremes. */
  #sweep(move: number, first: Float64Array, second: Float64Array): void {
    const gradient = this.#gradient, active = this.#active, noRise = this.#noRise, noFall = this.#noFall;
    let leader = -1, top = -BARRED / 2, bottom = BARRED / 2;
    for (let a = 0; a < active.length; a++) {
      const t = active[a], g = gradient[t] -= move * (first[t] - second[t]);
      if (g - noRise[t] > top) top = gradient[leader = t];
      if (g + noFall[t] < bottom) bottom = g;
    }
    this.#leader = leader;
    this.top = top;
    this.bottom = bottom;
  }

  /** Most support vectors go to their bound in one step and stay there, so their rows are not worth keeping. */
  #settle(t: number): void {
    if (this.#moved[t]) return;
    this.#moved[t] = 1;
    if (this.beta[t] > this.#low[t] && this.beta[t] < this.#high[t]) return;
    this.#catchUp(t);
    this.#rows.release(t);
  }

  #catchUp(t: number): void {
    const { beta, gradient } = this.#whole;
    if (beta[t] !== this.beta[t]) addScaled(gradient, beta[t] - this.beta[t], this.#rows.get(t));
    beta[t] = this.beta[t];
  }

  /** Sets aside the variables that are at a bound and pressed against it. */
  shrink(): void {
    this.#active = this.#active.filter((t) =>
      !(this.beta[t] === this.#high[t] && this.#gradient[t] > this.top) &&
      !(this.beta[t] === this.#low[t] && this.#gradient[t] < this.bottom)
    );
  }

  /** Brings every variable back, with its gradient up to date. */
  restore(): void {
    this.#active = Int32Array.from(this.beta.keys());
    for (const t of this.#active) this.#catchUp(t);
    this.#gradient.set(this.#whole.gradient);
    this.#sweep(0, this.beta, this.beta);
  }

  /** The constant term, which is the gradient of any free variable. */
  offset(): number {
    const free = this.#gradient.filter((_, t) => this.beta[t] > this.#low[t] && this.beta[t] < this.#high[t]);
    const known = free.length ? [...free] : [this.top, this.bottom].filter((end) => Math.abs(end) < BARRED / 2);
    return known.reduce((total, value) => total + value, 0) / known.length;
  }
}

/** f(x) = offset + Σ βᵢ k(x, xᵢ) */
export interface Machine {
  beta: Float64Array;
  offset: number;
  converged: boolean;
}

/** Solves the problem whose `limits` are yᵢCᵢ, none of them zero. */
export async function solveDual(
  { kernel, design, limits }: { kernel: Kernel; design: Design; limits: Float64Array },
  { tolerance, ...work }: { tolerance: number } & WorkOptions,
): Promise<Machine> {
  const dual = new Dual(kernel, design, limits), checkpoint = checkpoints(work);
  let converged = false, checked = false;
  for (let steps = 1; !converged && steps <= MOST_STEPS; steps++) {
    if (!dual.step(tolerance)) {
      if (dual.shrunk) dual.restore();
      else converged = true;
    } else if (steps % STEPS_PER_SHRINK === 0) {
      // Early shrinking is a guess, so it is undone once before the slow last digit.
      if (!checked && dual.top - dual.bottom < 10 * tolerance) {
        checked = true;
        dual.restore();
      } else dual.shrink();
      // How many steps remain is unknown, so the bar approaches its end ever more slowly.
      await checkpoint(steps, steps + limits.length);
    }
  }
  await checkpoint(1, 1);
  return { beta: dual.beta, offset: dual.offset(), converged };
}
