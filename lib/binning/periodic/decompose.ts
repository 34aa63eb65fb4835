import { InputError } from "../../base/errors.ts";
import type { WorkOptions } from "../../base/work.ts";
import type { Kernel } from "../../kernels/kernel.ts";
import { eq, periodicGaussian } from "../../kernels/mod.ts";
import { circulantDecomposition } from "./circulant.ts";
import { denseDecomposition } from "./dense.ts";
import { type Groups, SAME } from "./grouping.ts";
import type { Decomposition } from "./spectrum.ts";

/** Past this many, the transform's buffers pass 600 MB. */
const MOST_ON_RING = 2 ** 22;

/** The paper's two kernels. Its Gaussian one is the normal density of the angle, with standard deviation ω. */
export function kernelOf({ periodic, period }: Pick<Groups, "periodic" | "period">, omega: number): Kernel {
  return periodic
    ? periodicGaussian({ omega, period })
    : eq({ variance: 1 / (Math.sqrt(2 * Math.PI) * omega), lengthscale: omega * period / (2 * Math.PI) });
}

/** The spectra of the groups: by FFT if they are equal and evenly spaced round a period, and otherwise densely. */
export async function decompose(groups: Groups, omegas: Float64Array, work: WorkOptions = {}): Promise<Decomposition> {
  const { periodic, period, centres, counts } = groups, m = centres.length, first = centres[0], count = counts[0];
  const even = (centre: number, j: number): boolean =>
    counts[j] === count && Math.abs(centre - first - j * period / m) <= SAME * period;
  if (!periodic || !centres.every(even)) {
    const kernels = Array.from(omegas, (omega) => ({ omega, kernel: kernelOf(groups, omega) }));
    return await denseDecomposition(groups, kernels, work);
  }
  if (m > MOST_ON_RING) {
    throw new InputError(`There are ${m} points, and the limit is ${MOST_ON_RING}. Give \`bins: suggestBins(rows)\`.`);
  }
  work.signal?.throwIfAborted();
  const decomposition = await circulantDecomposition({ m, first, period, count }, omegas);
  work.onProgress?.(1, 1);
  return decomposition;
}

/** N½ (ȳ − mean), which the spectra project. */
export function scaledMeans({ counts, means }: Groups, mean = 0): Float64Array {
  return means.map((value, j) => Math.sqrt(counts[j]) * (value - mean));
}
