/** The default private curve beside plain noisy bin means and the papers' mechanisms, scored as on the scoreboard. */
import { releaseCurve, type ReleaseCurveOptions, table } from "unbin";
import { average, quantiles } from "../../lib/math/statistics.ts";
import type { Context } from "../mod.ts";
import { SEEDED } from "../private_ages/paper.ts";
import { bestJoinedMeans, noiselessCurve, type Pairs, SHARES } from "../scoreboard/peers/private_means.ts";

const EPSILONS = [0.1, 1, 5];
/** A δ that is fit to publish, unlike the paper's. */
const DELTA = 1e-6;
const PEER_RELEASES = 400;

export async function defaultCurveTable(context: Context, pairs: Pairs, what: string): Promise<void> {
  const { x, y, bounds } = pairs;
  const draws = context.full ? 400 : 20;
  const random = context.random.stream("default curve");
  const places = quantiles(x, SHARES);
  const truth = noiselessCurve(pairs, places);
  const errorOf = (estimates: ArrayLike<number>): number =>
    average(truth.map((value, i) => Math.abs(estimates[i] - value)));
  const score = async (epsilon: number, mechanism?: ReleaseCurveOptions["mechanism"]) => {
    const curves = [];
    for (let draw = 0; draw < draws; draw++) {
      curves.push(await releaseCurve(x, y, { bounds, epsilon, delta: DELTA, mechanism, at: places, random }));
    }
    const held = curves.flatMap(({ lower, upper }) =>
      truth.map((value, i) => Number(lower[i] <= value && value <= upper[i]))
    );
    return { error: average(curves.map(({ mean }) => errorOf(mean))), coverage: 100 * average(held) };
  };
  const rows = [];
  for (const epsilon of EPSILONS) {
    const ours = await score(epsilon);
    const plain = bestJoinedMeans(pairs, "equal widths", { places, epsilon, random, draws: PEER_RELEASES, errorOf });
    rows.push({
      "ε": epsilon,
      "default": ours.error,
      "joined bin means": plain.error,
      "ratio": ours.error / plain.error,
      "cloaking": (await score(epsilon, "cloaking")).error,
      "function": (await score(epsilon, "function")).error,
      "default's 95% interval holds (%)": ours.coverage,
    });
  }
  const notes = [
    `The mean distance from the curve without noise, over ${draws} releases. Joined bin means have the number of equal ` +
    `bins that proved best in hindsight. Cloaking and the function spend δ = ${DELTA}, and allow for their noise.`,
    SEEDED,
  ];
  context.table("default-curve", table(rows, { title: `Error of a private curve of ${what}`, notes, digits: 3 }));
}
