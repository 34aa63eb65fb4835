/** The calibration of Smith, Zwiessele and Lawrence, to compare with. NOT PRIVATE: never release anything by it. */
import { gp, type Measurement, type Posterior, type Random } from "unbin";

export const PAPER = "Smith, Zwiessele and Lawrence, Differentially Private Gaussian Processes";
export const DELTA = 0.00625;
export const SEEDED = "The noise is seeded, so nothing shown here is a private release.";

/** The paper writes EQ as exp(−r²/l²). This is our lengthscale for its l. */
export const fromPaper = (l: number): number => l * Math.SQRT1_2;

/** Its noise for sensitivity 1, √(2 ln(1.25/δ))/ε, which is proved only for ε < 1. */
export function paperScale(epsilon: number): number {
  return Math.sqrt(2 * Math.log(1.25 / DELTA)) / epsilon;
}

/** Draws of the posterior mean plus `scale` times a draw from the prior, in floating point. */
export function paperDraws(
  posterior: Posterior,
  questions: readonly Measurement[],
  { scale, count, random }: { scale: number; count: number; random: Random },
): Float64Array[] {
  const mean = posterior.predictMean(questions), noise = gp(posterior.kernel).sample(questions, { count, random });
  return Array.from({ length: count }, (_, draw) => noise.row(draw).map((value, i) => mean[i] + scale * value));
}
