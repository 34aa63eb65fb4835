import type { Kernel } from "../../kernels/kernel.ts";
import type { Matrix } from "../../linalg/matrix.ts";
import type { Design } from "../../regions/design.ts";

/** What a solver says of some questions q, given the observations x. */
export interface Answers {
  /** K(q, x) v, for each vector v that was passed. */
  projections: Float64Array[];
  /** The diagonal of K(q, q) − K(q, x) C⁻¹ K(x, q), if it was asked for. */
  variance?: Float64Array;
}

/** A factorisation of C = K(x, x) + diag(noise). The rest of the model is the same whatever structure it exploits. */
export interface Solver<Questions = Design> {
  /** The share of each diagonal entry that had to be added to it. */
  readonly jitter: number;
  /** log det C. */
  readonly logDeterminant: number;
  /** For a solver that is not exact, a sentence that states its error. */
  approximation?(): string | undefined;
  /** C⁻¹ b. */
  solve(b: Float64Array): Float64Array;
  /** The diagonal of C⁻¹. */
  inverseDiagonal(): Float64Array;
  /**
   * ½ tr((Σ v vᵀ − C⁻¹) ∂C), as in equation 5.9 of Rasmussen and Williams: first by each of the kernel's log
   * parameters, then for each of `noiseSlopes` as the change in C's diagonal.
   */
  gradient(vectors: readonly Float64Array[], noiseSlopes: readonly Float64Array[]): Float64Array;
  answer(questions: Questions, vectors: readonly Float64Array[], variance: boolean): Answers;
  /** K(a, b) − K(a, x) C⁻¹ K(x, b). */
  covariance(a: Questions, b: Questions): Matrix;
  /** Frees its memory, after which it must not be used. */
  discard?(): void;
}

/** A way to solve one design, found once and used at every step of a fit. */
export interface Path {
  readonly name: "dense" | "Kronecker" | "state space" | "inducing points" | "sparse precision";
  /** About `size` of the observations that keep the structure, in rising order, for a cheap start. */
  subset?(size: number): number[];
  /** True if a search could not afford to factor it again and again. */
  readonly slow?: boolean;
  /** @param fleeting Promises that the solver is done with before the next such one is made, which may take its memory. */
  factor(kernel: Kernel, noise: Float64Array, fleeting?: boolean): Solver;
}
