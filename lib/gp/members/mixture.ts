import { addScaled, Matrix, vector } from "../../linalg/mod.ts";
import type { Random } from "../../math/random.ts";
import { softmax } from "../../math/special.ts";
import { sum } from "../../math/statistics.ts";
import { type Design, joinDesigns } from "../../regions/design.ts";
import { limitsOf, pooled } from "../intervals.ts";
import type { Data } from "../model.ts";
import type { Answers } from "../prediction.ts";
import { GaussianMember } from "./gaussian.ts";
import type { Evidence, Member, Questions, Weighted } from "./member.ts";

/**
 * Items with weights in proportion to exp(logs). Each first gives up `least` of the greatest weight, so that negligible
 * ones drop out without a jump in the answer.
 */
export function weigh<Item>(items: readonly Item[], logs: ArrayLike<number>, least: number): Weighted<Item>[] {
  const shares = softmax(logs);
  const greatest = Math.max(...shares);
  const kept = shares.map((share) => Math.max(0, share - least * greatest));
  return items.map((item, k) => ({ item, weight: kept[k] / sum(kept) })).filter(({ weight }) => weight > 0);
}

/** Members with weights that sum to one. */
export class Mixture {
  /** The member of greatest weight. */
  readonly leader: Member;

  constructor(readonly members: readonly Weighted<Member>[]) {
    this.leader = members.reduce((best, other) => other.weight > best.weight ? other : best).item;
  }

  static of(member: Member): Mixture {
    return new Mixture([{ weight: 1, item: member }]);
  }

  /** Each member's answer, with its weight. */
  each<Answer>(ask: (member: Member) => Answer): Weighted<Answer>[] {
    return this.members.map(({ weight, item }) => ({ weight, item: ask(item) }));
  }

  means(questions: Questions): Float64Array {
    const parts = this.each((member) => member.means(questions));
    const result = new Float64Array(parts[0].item.length);
    for (const { weight, item } of parts) addScaled(result, weight, item);
    return result;
  }

  answers(questions: Questions): Required<Answers> {
    const { length } = this.members;
    let answered = 0;
    // The members get one object, by which they share their work on it.
    const shared: Questions = {
      ...questions,
      onProgress: (done, total) => questions.onProgress?.(answered * total + done, length * total),
    };
    const parts = this.each((member) => {
      const marginals = member.marginals(shared);
      answered++;
      return marginals;
    });
    const moments = pooled(parts);
    return { ...moments, limits: (level) => limitsOf(parts, moments, level) };
  }

  /** The mean of the members' covariances, plus the covariance of their means. */
  covariance(a: Design, b: Design): Matrix {
    if (this.members.length === 1 && this.leader instanceof GaussianMember) {
      return this.leader.covariance({ design: a }, { design: b });
    }
    const both = { design: a === b ? a : joinDesigns(a, b) };
    const first = both.design.size - b.size;
    const mean = this.means(both);
    const result = new Matrix(a.size, b.size);
    for (const { weight, item } of this.members) {
      const own = item.covariance(both, both);
      const away = item.means(both).map((value, t) => value - mean[t]);
      for (let i = 0; i < a.size; i++) {
        addScaled(result.row(i), weight, vector(b.size, (j) => own.get(i, first + j) + away[i] * away[first + j]));
      }
    }
    return result;
  }

  draws(questions: Questions, count: number, random: Random): Matrix {
    if (this.members.length === 1) return this.leader.draws(questions, count, random);
    const rows = this.members.map((): number[] => []);
    for (let s = 0; s < count; s++) {
      let left = random.uniform();
      let k = 0;
      for (; k < rows.length - 1 && left > this.members[k].weight; k++) left -= this.members[k].weight;
      rows[k].push(s);
    }
    let result: Matrix | undefined;
    this.members.forEach(({ item }, k) => {
      if (rows[k].length === 0) return;
      const own = item.draws(questions, rows[k].length, random);
      result ??= new Matrix(count, own.columns);
      rows[k].forEach((s, r) => result!.row(s).set(own.row(r)));
    });
    return result!;
  }

  /** Each member conditioned on more data, and weighed again by how well it foresaw them. */
  condition(data: Data, evidence: Evidence): { mixture: Mixture; logEvidence: number } {
    const updated = this.members.map(({ item }) => item.condition(data, evidence));
    const logs = this.members.map(({ weight, item }, k) =>
      Math.log(weight) + updated[k].logEvidence - item.logEvidence
    );
    const top = Math.max(...logs);
    const logEvidence = top + Math.log(sum(logs.map((log) => Math.exp(log - top))));
    return { mixture: updated.length > 1 ? new Mixture(weigh(updated, logs, 0)) : Mixture.of(updated[0]), logEvidence };
  }
}
