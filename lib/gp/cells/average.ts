/**
 * Bayesian averaging over kernels, scales and trends. A few sums say little about any hyperparameter, so a single best
 * choice would be erratic and overconfident. Candidates lie on a lattice, which is explored only where it has mass.
 * The generators pause after each field, for progress and cancelling.
 */
import { softmax } from "../../math/special.ts";
import { Conditional, findMode, Linearised } from "./laplace.ts";
import type { Candidate, Family, LogPrior, Member, Problem } from "./problem.ts";
import { averageOverSums, gather } from "./sums.ts";

/** How many candidates stand for the posterior. */
const MEMBERS = 12;
/** The search spreads from candidates whose log probability is within this of the best. */
const DEPTH = 2.5;

interface Scored {
  candidate: Candidate;
  score: number;
}

/** A first guess at f: each cell has the level of the sums that hold it. */
function flatGuess({ link, base, sums, values, unit }: Problem): Float64Array {
  if (link === "identity") return new Float64Array(base.length);
  const ratios = gather(sums, base).map((mass, i) => Math.log((Math.max(values[i], 0) + unit / 2) / (mass + unit / 2)));
  return averageOverSums(sums, ratios, base.length);
}

/** Student's t with 8 degrees of freedom, so that the data can overrule it. */
function logPrior({ spread }: LogPrior, logRatio: number): number {
  return -4.5 * Math.log1p((logRatio / spread) ** 2 / 8);
}

/** Adds the candidates of one field to `all`, by a climb from `start` and then a flood. Returns the best of them. */
function explore(
  linear: Linearised,
  families: readonly Family[],
  start: Candidate,
  best: number,
  all: Scored[],
): Scored {
  const { priors, values, trends, required } = linear.problem, { family, length } = start;
  const field = families[family].field(length), system = linear.system(field);
  // The more data, the narrower the posterior, and the finer the lattice.
  const step = Math.min(0.7, Math.max(0.1, 2.5 / Math.sqrt(values.length))),
    seen = new Set<number>(),
    open: number[][] = [];
  let top: Scored = { candidate: start, score: -Infinity };
  const visit = (i: number, j: number): void => {
    const a = i * step, b = j * 2 * step;
    if (seen.has(i * 4096 + j) || Math.abs(a) > 9 || Math.abs(b) > 7) return;
    seen.add(i * 4096 + j);
    const smooth = priors.smooth.median * Math.exp(a), rough = priors.rough.median * Math.exp(b);
    const evidences = new Conditional(linear, field, { smooth, rough, trends: trends.length }, system).logEvidences();
    let highest = -Infinity;
    for (let used = required; used <= trends.length; used++) {
      const score = evidences[used] + logPrior(priors.smooth, a) + logPrior(priors.rough, b);
      const scored = { candidate: { family, length, smooth, rough, trends: used }, score };
      if (score > top.score) top = scored;
      if (score > best - 15) all.push(scored);
      highest = Math.max(highest, score);
    }
    open.push([i, j, highest]);
  };
  visit(
    Math.round(Math.log(start.smooth / priors.smooth.median) / step),
    Math.round(Math.log(start.rough / priors.rough.median) / step / 2),
  );
  while (open.length) {
    const [i, j, score] = open.sort((p, q) => p[2] - q[2]).pop()!;
    if (score < top.score && score < Math.max(best, top.score) - DEPTH) break;
    for (const [di, dj] of [[1, 0], [-1, 0], [0, 1], [0, -1]]) visit(i + di, j + dj);
  }
  return top;
}

/** Every candidate that matters. In each family the search moves outwards until the evidence has fallen. */
function* scoreCandidates(linear: Linearised, families: readonly Family[], from: Candidate): Generator<void, Scored[]> {
  const all: Scored[] = [];
  let best = -Infinity;
  for (const [family, { size }] of families.entries()) {
    const middle = Math.min(from.length, size - 1);
    let peak = -Infinity;
    for (const direction of [1, -1]) {
      for (
        let length = direction > 0 ? middle : middle - 1, start = from;
        length >= 0 && length < size;
        length += direction
      ) {
        yield;
        const { candidate, score } = explore(linear, families, { ...start, family, length }, best, all);
        start = candidate;
        if (length === middle) from = candidate;
        best = Math.max(best, score);
        if (score < peak && score < best - DEPTH) break;
        peak = Math.max(peak, score);
      }
    }
  }
  return all;
}

/**
 * A few candidates that stand for the whole posterior, by systematic resampling, each with its own mode. All are
 * compared in one linearisation: that at the mode of a short lengthscale of the first family, which can follow any data.
 */
export function* averageModels(
  problem: Problem,
  families: readonly Family[],
  members: number = MEMBERS,
): Generator<void, Member[]> {
  const length = Math.min(1, families[0].size - 1), { smooth, rough } = problem.priors;
  const first = { family: 0, length, smooth: smooth.median, rough: rough.median, trends: problem.trends.length };
  const linear = new Linearised(
    problem,
    findMode(new Linearised(problem, flatGuess(problem)), families[0].field(length), first, 0.05),
  );
  const scored = yield* scoreCandidates(linear, families, first),
    probabilities = softmax(scored.map(({ score }) => score));
  const order = scored.map((_, k) => k).filter((k) => probabilities[k] > 1e-6).sort((a, b) => {
    const p = scored[a].candidate, q = scored[b].candidate;
    return p.trends - q.trends || p.rough - q.rough || p.family - q.family || p.length - q.length ||
      p.smooth - q.smooth;
  });
  const total = order.reduce((sum, k) => sum + probabilities[k], 0), chosen: Member[] = [];
  let reached = 0.5;
  for (const k of order) {
    const hits = -Math.floor(reached) + Math.floor(reached += members * probabilities[k] / total),
      { candidate } = scored[k];
    if (hits === 0) continue;
    yield;
    const mode = findMode(linear, families[candidate.family].field(candidate.length), candidate);
    chosen.push({ ...candidate, weight: hits / members, mode });
  }
  return chosen;
}
