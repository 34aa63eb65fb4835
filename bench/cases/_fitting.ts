/** What the cases that fit a Gaussian process share. All their data are simulated. */
import { eq, fit, gp, type Measurement, type Posterior, type Random, useSystemBlas } from "unbin";
import { backendFor } from "../../lib/linalg/choice.ts";
import { agree, bestOf, python, type Row } from "../harness/mod.ts";

/** Two fits are the same if their log likelihoods are this close. */
export const SAME_LIKELIHOOD = { absolute: 0.01 };

/** A draw from the EQ kernel of unit variance, with noise. */
export function simulate(
  measurements: readonly Measurement[],
  { lengthscale, sd, random }: { lengthscale: number[]; sd: number; random: Random },
): Float64Array {
  return gp(eq({ lengthscale })).sample(measurements, { random }).data.map((value) => random.normal(value, sd));
}

/** One row on WebAssembly, and one on the system's BLAS. */
export async function onBothBackends(
  what: string,
  measure: (system: boolean) => Promise<Omit<Extract<Row, { ours: number }>, "what">>,
): Promise<Row[]> {
  useSystemBlas(false);
  const own = backendFor(Infinity), first = { what: `${what}, WebAssembly`, ...await measure(false) };
  useSystemBlas(true);
  const second = backendFor(Infinity) === own ? { skipped: "none was found" } : await measure(true);
  return [first, { what: `${what}, system BLAS`, ...second }];
}

/** Runs the SciPy baseline on totals over boxes. Gives the function that times our fit beside it. */
export async function besideBaseline(
  totals: readonly Measurement[],
  values: ArrayLike<number>,
  runs: number,
): Promise<() => Promise<Omit<Extract<Row, { ours: number }>, "what">>> {
  const [low, high] = [totals.map(({ region }) => region.low), totals.map(({ region }) => region.high)];
  const script = new URL("./_baseline.py", import.meta.url), input = { low, high, values, runs };
  const { output, skipped } = await python<{ ms: number; likelihood: number }>(script, input, { needs: ["scipy"] });
  return async () => {
    const { ms, result } = await bestOf(runs, () => fit(gp(eq()), totals, values));
    return {
      ours: ms,
      peer: { name: "SciPy baseline", figure: output?.ms, skipped },
      agreement: output && agree(result.logMarginalLikelihood, output.likelihood, SAME_LIKELIHOOD),
    };
  };
}

/**
 * Checks a model too large for any peer. Far data hardly matter, so the dense solver on the observations `around` a
 * question must give the same mean and standard deviation.
 */
export function agreesLocally(
  posterior: Posterior,
  around: readonly number[],
  found: { question: Measurement; mean: number; sd: number },
): ReturnType<typeof agree> {
  const { measurements, values, noise } = posterior.data;
  const local = gp(posterior.kernel, { solver: "dense" })
    .condition(around.map((i) => measurements[i]), around.map((i) => values[i]), { noise: around.map((i) => noise[i]) })
    .predict([found.question]);
  return agree([found.mean, found.sd], [local.mean[0], local.sd[0]], { absolute: local.sd[0] / 20 });
}
