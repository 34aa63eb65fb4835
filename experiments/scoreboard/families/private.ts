/** The default private curve of real columns, against noisy means of bins with the best number of bins in hindsight. */
import { Random, releaseCurve } from "unbin";
import { average, quantiles } from "../../../lib/math/statistics.ts";
import { type Answer, assigned, type Context, type Job, LEVELS, once } from "../job.ts";
import { bestJoinedMeans, LAYOUTS, noiselessCurve, SHARES } from "../peers/private_means.ts";
import { type PrivateSet, privateSets } from "../private_sets.ts";

const EPSILONS = [0.1, 1, 5];
/** Our releases of each set, and the peer's for each number of bins. Its are cheap. */
const RELEASES = 40;
const PEER_RELEASES = 400;

/** A release has intervals of one level, so the same noise is drawn again for each. */
async function released(
  { x, y, bounds }: PrivateSet,
  options: { epsilon: number; at: number[] },
  seed: string,
): Promise<Answer> {
  const answer: Answer = { estimate: [], intervals: [] };
  for (const level of LEVELS) {
    const { mean, lower, upper } = await releaseCurve(x, y, { ...options, bounds, level, random: new Random(seed) });
    answer.estimate = Array.from(mean);
    answer.intervals.push({ lower: Array.from(lower), upper: Array.from(upper) });
  }
  return answer;
}

function jobsOf(set: PrivateSet): Job[] {
  const { name, x, bounds } = set;
  const places = once(() => quantiles(x, SHARES));
  const truth = once(() => noiselessCurve(set.population, places()));
  const percent = (bounds[1] - bounds[0]) / 100;
  const errorOf = (estimates: number[]): number =>
    average(truth().map((value, i) => Math.abs(estimates[i] - value))) / percent;
  const draws = Array.from({ length: RELEASES }, (_, k) => `${name}, release ${k + 1}`);
  return EPSILONS.map((epsilon): Job => {
    const peers = once(() =>
      Object.keys(LAYOUTS).map((layout) => {
        const trial = { places: places(), epsilon, random: new Random(name), draws: PEER_RELEASES, errorOf };
        return [layout, bestJoinedMeans(set, layout as keyof typeof LAYOUTS, trial).error] as const;
      })
    );
    return {
      name: `privacy/${name}/${epsilon}`,
      data: [set.source],
      simulates: "noise",
      unit: "% of the bounds",
      summary: { name: `private curves at ε = ${epsilon}` },
      cases: () =>
        draws.map((draw) => ({
          name: draw,
          truth: truth(),
          scale: SHARES.length * percent,
          peers: Object.fromEntries(peers()),
        })),
      async solve() {
        const answers: Answer[] = [];
        for (const draw of draws) answers.push(await released(set, { epsilon, at: places() }, `${draw} at ${epsilon}`));
        return answers;
      },
      figures: (answered) => ({
        "over equal widths": average(answered.map(({ estimate }) => errorOf(estimate))) / peers()[0][1],
        "outside the bounds": answered
          .flatMap(({ estimate, intervals }) => [estimate, ...intervals.flatMap(({ lower, upper }) => [lower, upper])])
          .flat().filter((value) => value < bounds[0] || value > bounds[1]).length,
      }),
    };
  });
}

export async function privateCurves({ load, part }: Context): Promise<Job[]> {
  return assigned(await privateSets(load), part).flatMap(jobsOf);
}
