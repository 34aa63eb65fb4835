import { knownOptions, whole } from "../../base/checks.ts";
import { InputError } from "../../base/errors.ts";
import { checkpoints, type WorkOptions } from "../../base/work.ts";
import { Random } from "../../math/random.ts";
import { variance } from "../../math/statistics.ts";
import { LabelledPoints, type LabelledRows, unweighted } from "./labelled.ts";

/** Options of `labelledClusters`. */
export interface ClusterOptions extends WorkOptions {
  /** How many clusters. There are fewer if there are fewer distinct rows. */
  clusters: number;
  /** Chooses the starting centres. Seeded with 0 by default. */
  random?: Random;
}

const MOST_ITERATIONS = 100;
/** The most rows × clusters × axes, which is the work of one iteration. */
const MOST_WORK = 1e9;

/** Starting centres by k-means++ (Arthur and Vassilvitskii, 2007). That of ml-kmeans can outlast all its iterations. */
function startingCentres(rows: number[][], count: number, random: Random): number[][] {
  const centres = [rows[random.integer(rows.length)]], nearest = new Float64Array(rows.length).fill(Infinity);
  while (centres.length < count) {
    const last = centres.at(-1)!;
    let total = 0;
    for (let i = 0; i < rows.length; i++) {
      let square = 0;
      for (let k = 0; k < last.length; k++) square += (rows[i][k] - last[k]) ** 2;
      total += nearest[i] = Math.min(nearest[i], square);
    }
    let rest = random.uniform() * total;
    const next = nearest.findIndex((square) => (rest -= square) < 0);
    if (next < 0) break;
    centres.push(rows[next]);
  }
  return centres;
}

/**
 * Reduces labelled rows by k-means, the rival of `labelledBins`: it follows the data more closely, and takes far longer.
 * Distances are measured in standard deviations of each axis.
 *
 * ```ts
 * import { labelledClusters } from "unbin";
 * await labelledClusters({ x: [1, 2, 3, 50, 51], y: [0, 0, 1, 1, 1] }, { clusters: 2 });
 * ```
 */
export async function labelledClusters(rows: LabelledRows, options: ClusterOptions): Promise<LabelledPoints> {
  knownOptions(options, "labelledClusters", ["clusters", "random", "onProgress", "signal"]);
  const { x, y } = unweighted(rows, "labelledClusters"),
    wanted = Math.min(whole(options.clusters, "`clusters`"), y.length);
  if (y.length * wanted * x.length > MOST_WORK) {
    throw new InputError(
      `${y.length} rows × ${wanted} clusters × ${x.length} axes is over the limit of ${MOST_WORK}. ` +
        "Ask for fewer clusters, or use labelledBins.",
    );
  }
  const scales = x.map((axis) => Math.sqrt(variance(axis)) || 1);
  const scaled = Array.from(y, (_, i) => x.map((axis, k) => axis[i] / scales[k]));
  const initialization = startingCentres(scaled, wanted, options.random ?? new Random()), count = initialization.length;
  const { kmeansGenerator } = await import("ml-kmeans"), checkpoint = checkpoints(options);
  let members: number[] = [], converged = false;
  for (const step of kmeansGenerator(scaled, count, { initialization, maxIterations: MOST_ITERATIONS })) {
    ({ clusters: members, converged } = step);
    await checkpoint(converged ? MOST_ITERATIONS : step.iterations, MOST_ITERATIONS);
  }
  const weights = new Float64Array(count);
  for (const cluster of members) weights[cluster]++;
  const means = (values: Float64Array): Float64Array => {
    const sums = new Float64Array(count);
    members.forEach((cluster, i) => sums[cluster] += values[i]);
    return sums.map((sum, cluster) => sum / weights[cluster]);
  };
  const notes = converged ? [] : [`k-means was stopped after ${MOST_ITERATIONS} iterations.`];
  return new LabelledPoints(x.map(means), means(y), weights, notes).pick([...weights.keys()].filter((c) => weights[c]));
}
