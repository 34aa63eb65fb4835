import type { Plan, Span, Survey } from "../../binning/bins/edges.ts";
import { Tally } from "../../binning/bins/tally.ts";
import { extent, sum } from "../../math/statistics.ts";
import { ranked } from "./ranks.ts";
import { CAUSES, type Database, place, sift } from "./sql.ts";

async function survey(database: Database, plan: Plan): Promise<Survey> {
  const { limits } = plan;
  const answer = database.select((scope) => {
    const { state, x } = sift(scope, limits);
    return { keys: [state], aggregates: ["count()", ...x.flatMap((v) => [`min(${v})`, `max(${v})`])] };
  });
  const rows: number[][] = [];
  for await (const part of answer) rows.push(...part.filter(([state]) => state === 0));
  const count = sum(rows.map((row) => row[1]));
  const spans = limits.map((_, k) => extent(rows.flatMap((row) => row.slice(2 + 2 * k, 4 + 2 * k))));
  const values: Map<number, number>[] = [];
  for (const [axis, span] of spans.entries()) {
    // The plan refuses these cases before it asks for a rank.
    if (!plan.quantile || count === 0 || span[1] - span[0] === Infinity) break;
    values.push(await ranked(database, { axis, limits, span, count }, plan.ranks(axis, count)));
  }
  return { count, spans, ranked: (axis, rank) => values[axis].get(rank)! };
}

/** Bins the rows where they are, so that only summaries come back. */
export async function tallyDatabase(database: Database, plan: Plan, value?: string): Promise<Tally> {
  const edges = plan.fixed ?? plan.edges(await survey(database, plan)), d = edges.length;
  const limits = edges.map((list): Span => [list[0], list.at(-1)!]);
  const answer = database.summarise((scope) => {
    const { state, x, y } = sift(scope, limits);
    return { keys: [state, ...x.map((v, k) => place(scope, v, edges[k]))], x, y };
  });
  const tally = new Tally({ edges, axes: plan.axes, value });
  for await (const rows of answer) {
    for (const [state, ...row] of rows) {
      const place = row.slice(0, d), count = row[d], [mean = 0, variance = 0] = row.slice(2 * d + 1);
      // Rounding in a long sum could carry a centre just out of its box.
      const centre = place.map((at, k) => Math.min(Math.max(row[d + 1 + k], edges[k][at]), edges[k][at + 1]));
      if (state === 0) tally.absorb({ place, count, mean, squares: variance * count, centre });
      else tally.leftOut[CAUSES[state]!] += count;
    }
  }
  return tally;
}
