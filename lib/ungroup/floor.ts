/** Totals and means that have shown no negative value are taken to have none within their bins either. */
import type { LinkedMember } from "../gp/members/linked.ts";
import { Mixture, weigh } from "../gp/members/mixture.ts";
import { Posterior } from "../gp/posterior.ts";
import { sumsOf } from "../linalg/sums.ts";
import { logNormalCdf } from "../math/special.ts";
import { sum } from "../math/statistics.ts";
import type { Layout } from "./layout.ts";

/**
 * Conditions an average of level and log models on that. Each level model keeps the share of its weight that its
 * least safe cell stays above zero with. The condition fades as the table's own values go negative.
 */
export function keptAboveFloor(model: Posterior, { positive, centres }: Layout): Posterior {
  const { members } = model.mixture;
  const isLevel = members.map(({ item }) => !(item as LinkedMember).problem.model.link);
  if (!isLevel.includes(true) || !isLevel.includes(false)) return model;
  const cells = { sums: sumsOf(Array.from(centres.keys(), (j) => [j])) };
  const logs = members.map(({ weight, item }, k) => {
    if (!isLevel[k]) return Math.log(weight);
    const { mean, variance } = item.marginals(cells);
    const least = mean.reduce((score, own, j) => Math.min(score, own / Math.sqrt(variance[j]) || 0), Infinity);
    return Math.log(weight) + positive * (least < Infinity ? logNormalCdf(least) : 0);
  });
  const { converged, warnings } = model.report;
  const mixture = new Mixture(weigh(members.map(({ item }) => item), logs, 1e-3));
  return new Posterior(mixture, { converged, warnings, logEvidence: model.logMarginalLikelihood });
}

/** Whether the log models, which cannot go below the floor, have most of the weight. */
export function isMostlyLog({ mixture: { members } }: Posterior): boolean {
  return sum(members.map(({ weight, item }) => (item as LinkedMember).problem.model.link ? weight : 0)) > 0.5;
}
