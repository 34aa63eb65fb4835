/** The solver for a product kernel on a grid. It translates between the observations and the cells of the full grid. */
import { covariance, variances } from "../../../kernels/covariance.ts";
import type { Kernel } from "../../../kernels/kernel.ts";
import { addScaled, discard, type Matrix, pick, times } from "../../../linalg/mod.ts";
import { dot } from "../../../math/statistics.ts";
import { type Design, sliceDesign, sumShapes } from "../../../regions/design.ts";
import { answerInBlocks, BLOCK_ENTRIES } from "../blocks.ts";
import type { Answers, Solver } from "../solver.ts";
import { Gaps } from "./gaps.ts";
import type { Grid } from "./grid.ts";
import { Spectrum } from "./spectrum.ts";

export class KroneckerSolver implements Solver {
  readonly jitter: number;
  readonly logDeterminant: number;
  readonly #spectrum: Spectrum;
  readonly #gaps: Gaps;

  /** @param exact Whether the missing cells are few enough to treat exactly. */
  constructor(
    private readonly kernel: Kernel,
    private readonly design: Design,
    private readonly grid: Grid,
    { noise, exact }: { noise: Float64Array; exact: boolean },
  ) {
    this.#spectrum = new Spectrum(kernel.alongAxes(grid.axes.length)!, grid.axes, this.#levelOf(noise));
    this.#gaps = new Gaps(this.#spectrum, grid.missing, exact);
    this.jitter = Math.max(this.#spectrum.jitter, this.#gaps.block.jitter);
    this.logDeterminant = this.#spectrum.logDeterminant + this.#gaps.block.logDeterminant;
    for (let i = 0; i < design.size; i++) this.logDeterminant += 2 * Math.log(grid.scale[i]);
  }

  approximation(): string | undefined {
    return this.#gaps.block.approximation;
  }

  discard(): void {
    this.#spectrum.discard();
  }

  /** The variance that some noise has in every cell of the grid. */
  #levelOf(noise: Float64Array): number {
    return noise[0] / this.grid.scale[0] ** 2;
  }

  /** The modes of a vector of weights on the observations. */
  #modesOf(v: Float64Array): Float64Array {
    const { cells, scale } = this.grid, values = new Float64Array(this.#spectrum.precision.length);
    for (let i = 0; i < v.length; i++) values[cells[i]] = v[i] * scale[i];
    return this.#spectrum.modesOf(values);
  }

  solve(b: Float64Array): Float64Array {
    const { cells, scale } = this.grid, values = new Float64Array(this.#spectrum.precision.length);
    for (let i = 0; i < b.length; i++) values[cells[i]] = b[i] / scale[i];
    const solved = this.#gaps.solve(values), result = pick(solved, cells);
    for (let i = 0; i < b.length; i++) result[i] /= scale[i];
    discard(solved);
    return result;
  }

  inverseDiagonal(): Float64Array {
    const { cells, scale } = this.grid, diagonal = this.#spectrum.inverseDiagonal();
    for (const modes of this.#gaps.losses()) {
      const loss = this.#spectrum.valuesOf(modes);
      addScaled(diagonal, -1, times(loss, loss, loss));
    }
    return scale.map((own, i) => diagonal[cells[i]] / own ** 2);
  }

  *#allModes(vectors: readonly Float64Array[]): Generator<Float64Array> {
    for (const v of vectors) yield this.#modesOf(v);
    yield* this.#gaps.losses();
  }

  gradient(vectors: readonly Float64Array[], noiseSlopes: readonly Float64Array[]): Float64Array {
    const { byKernel, byNoise } = this.#spectrum.gradient(this.#allModes(vectors), this.kernel.parameters.length);
    return Float64Array.of(...byKernel, ...noiseSlopes.map((slope) => this.#levelOf(slope) * byNoise))
      .map((sum) => sum / 2);
  }

  /** The answers for points, boxes and their unions, except that the variance of a union is left wrong. */
  #answerBoxes(questions: Design, modes: readonly Float64Array[], wanted: boolean): Answers {
    const view = this.#spectrum.view(questions.shapes), { weight } = questions;
    const projections = modes.map((own) => sumShapes(questions, view.project(own)));
    if (!wanted) return { projections };
    const explained = view.explained(), [variance] = variances(this.kernel, questions);
    for (const own of this.#gaps.losses()) {
      const loss = view.project(own);
      addScaled(explained, -1, times(loss, loss, loss));
      discard(own, loss);
    }
    addScaled(variance, -1, sumShapes(questions, times(explained, weight, explained)));
    return { projections, variance };
  }

  answer(questions: Design, vectors: readonly Float64Array[], wanted: boolean): Answers {
    const { kernel, design, grid: { sizes } } = this, modes = vectors.map((v) => this.#modesOf(v));
    const answerPart = (part: Design): Answers => {
      const { start, shapes: { rings } } = part, answers = this.#answerBoxes(part, modes, wanted);
      // Polygons and unions are no products across axes, so each takes a pass over the grid.
      for (let q = 0; q < part.size; q++) {
        const isUnion = start[q + 1] > start[q] + 1;
        if (!rings?.[start[q]] && !(isUnion && (wanted || rings))) continue;
        const single = sliceDesign(part, q, q + 1), cross = covariance(kernel, single, design).data;
        vectors.forEach((v, k) => answers.projections[k][q] = dot(cross, v));
        if (wanted) answers.variance![q] = variances(kernel, single)[0][0] - dot(cross, this.solve(cross));
      }
      return answers;
    };
    const width = Math.max(...sizes, this.#spectrum.precision.length / sizes[0]);
    return this.#spectrum.suits(questions.shapes)
      ? answerPart(questions)
      : answerInBlocks(questions, width, answerPart);
  }

  covariance(a: Design, b: Design): Matrix {
    const { kernel, design } = this, result = covariance(kernel, a, b);
    const step = Math.ceil(BLOCK_ENTRIES / this.#spectrum.precision.length);
    for (let from = 0; from < a.size; from += step) {
      const cross = covariance(kernel, sliceDesign(a, from, from + step), design);
      const solved = Array.from({ length: cross.rows }, (_, i) => this.solve(cross.row(i)));
      this.answer(b, solved, false).projections.forEach((explained, i) =>
        addScaled(result.row(from + i), -1, explained)
      );
    }
    return result;
  }
}
