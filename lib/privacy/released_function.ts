import { mark } from "../base/caveats.ts";
import type { TableData } from "../base/tabular.ts";
import type { Moments } from "../gp/inference.ts";
import { type PredictOptions, Process } from "../gp/process.ts";
import { answerInBlocks } from "../gp/solvers/blocks.ts";
import { covariance } from "../kernels/covariance.ts";
import { addScaled, apply, type Matrix, multiply, rowSquares } from "../linalg/mod.ts";
import { type Design, designOf } from "../regions/design.ts";
import type { Measurement } from "../regions/measurement.ts";
import { measurementToJSON } from "../regions/restore.ts";
import type { Basis } from "./basis.ts";
import { type Belief, beliefGiven, plusDiagonal, totalCovariance } from "./denoise.ts";
import { headOf } from "./format.ts";
import { caveatsUnder, type Guarantee, withGuarantee } from "./guarantee.ts";
import { ReleasedPrediction } from "./released_prediction.ts";
import type { Sensitivity } from "./sensitivity.ts";
import type { NoisyVector } from "./trusted/mechanisms.ts";

/** All that a released function knows. Only `coefficients` came from the private values, through the mechanism. */
export interface FunctionParts {
  guarantee: Guarantee;
  sensitivity: Sensitivity;
  /** The prior's constant mean. */
  level: number;
  basis: Basis;
  /** The posterior covariance of the coefficients, before noise. */
  spread: Matrix;
  /** The covariance that the values' scatter gives the coefficients, if the model's noise was made to overstate it. */
  scatter?: Matrix;
  coefficients: NoisyVector;
  /** The least and the greatest position of the data, along each axis. */
  extent: readonly (readonly number[])[];
  denoised: boolean;
}

/**
 * Under the prior, the noiseless coefficients have the covariance S = I − spread with the true ones. If the values scatter
 * as the model says, S is also their own covariance.
 */
function beliefOf({ spread, scatter, coefficients: { values, sd }, denoised }: FunctionParts): Belief {
  if (!denoised) return { mean: values, spread: plusDiagonal(spread, 1, sd * sd) };
  const cross = plusDiagonal(spread, -1, 1);
  const total = scatter ? totalCovariance(cross, scatter, sd) : plusDiagonal(cross, 1, sd * sd + 1e-12);
  return beliefGiven(values, { cross, total });
}

const triangleOf = (matrix: Matrix): number[][] => matrix.to2DArray().map((row, i) => row.slice(0, i + 1));

/**
 * One private draw of a whole function. It holds no private value, so it answers any measurement, any number of times,
 * at no further cost. `sample` draws from the uncertainty about the true function, and releases nothing new.
 */
export class ReleasedFunction extends Process {
  readonly guarantee: Guarantee;
  readonly sensitivity: Sensitivity;
  /** The least and the greatest position of the data, along each axis. */
  readonly extent: FunctionParts["extent"];
  readonly #parts: FunctionParts;
  readonly #belief: Belief;

  /** @internal */
  constructor(parts: FunctionParts) {
    super({ kernel: parts.basis.kernel, mean: parts.level, solver: "auto" }, parts.extent.length);
    ({ guarantee: this.guarantee, sensitivity: this.sensitivity, extent: this.extent } = parts);
    this.#parts = parts;
    this.#belief = beliefOf(parts);
    mark(this, caveatsUnder(this.guarantee));
  }

  /** What multiplies the draw from the prior that is the noise: the exact sensitivity × `gaussianScale`. */
  get noiseScale(): number {
    return this.#parts.coefficients.sd;
  }

  /**
   * The posterior given this release. It shrinks towards the prior whatever the noise has drowned, which trades bias for
   * a smaller error and narrower intervals. It spends nothing.
   */
  denoised(): ReleasedFunction {
    return new ReleasedFunction({ ...this.#parts, denoised: true });
  }

  /** Answers from the features of the questions, a block at a time. */
  #each(questions: Design, answer: (features: Matrix, part: Design) => Float64Array): Float64Array {
    const { basis } = this.#parts;
    return answerInBlocks(questions, basis.design.size, (part) => ({
      projections: [answer(basis.features(part), part)],
    })).projections[0];
  }

  protected means(questions: Design): Float64Array {
    const means = this.#each(questions, (features) => apply(features, this.#belief.mean));
    addScaled(means, this.#parts.level, questions.mass);
    return means;
  }

  protected moments(questions: Design): Moments {
    const { basis } = this.#parts, { spread } = this.#belief;
    const variance = this.#each(questions, (features, part) => basis.variances(part, features, spread));
    return { mean: this.means(questions), variance };
  }

  protected covariances(a: Design, b: Design): Matrix {
    const { basis } = this.#parts, result = covariance(this.kernel, a, b);
    const left = multiply(basis.features(a), plusDiagonal(this.#belief.spread, 1, -1));
    addScaled(result.data, 1, multiply(left, basis.features(b), { transposeB: true }).data);
    return result;
  }

  /** The released value of each measurement, with an interval for both the model's uncertainty and the noise. */
  override predict(measurements: readonly Measurement[], options: PredictOptions = {}): ReleasedPrediction {
    const answers = super.predict(measurements, options), { filter } = this.#belief;
    const noiseSd = this.#each(
      designOf(measurements, "measurements", this.dimension),
      (features) => rowSquares(filter ? multiply(features, filter) : features),
    ).map((square) => this.noiseScale * Math.sqrt(square));
    return new ReleasedPrediction(answers.measurements, { ...answers, noiseSd, guarantee: this.guarantee });
  }

  /** The release as versioned plain data, fit to publish. `releaseFromJSON` reads it back. */
  toJSON(): object {
    const { basis, spread, scatter, coefficients, ...plain } = this.#parts;
    return {
      ...headOf("function", this.guarantee, scatter !== undefined),
      ...structuredClone(plain),
      kernel: basis.kernel.toJSON(),
      anchors: basis.anchors.map(measurementToJSON),
      nugget: basis.nugget,
      coefficients: { ...coefficients, values: Array.from(coefficients.values) },
      spread: triangleOf(spread),
      scatter: scatter && triangleOf(scatter),
    };
  }

  tabulate(): TableData {
    const { exact, paper, varah } = this.sensitivity, { basis, denoised } = this.#parts;
    return withGuarantee({
      title: `Released function (${this.kernel.name}${denoised ? ", denoised" : ""})`,
      columns: ["quantity", "value"],
      rows: [
        ...Object.entries(this.kernel.hyperparameters),
        ["coefficients", basis.design.size],
        ["noise scale", this.noiseScale],
        ["sensitivity, exact (used)", exact],
        ["sensitivity, as in Smith et al.", paper],
        ["sensitivity, Varah's bound", varah],
      ],
      notes: varah === null ? ["Varah's bound does not apply: the matrix is not diagonally dominant."] : [],
    }, this.guarantee);
  }
}
