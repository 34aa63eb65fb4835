/**
 * Exact order statistics of rows in a database, in bounded memory. A database's own exact quantile gathers every value
 * in one place, and its approximate ones would give each route other edges. So each pass cuts the spans that hold a
 * wanted rank into cells, and learns their counts and extents, until each rank is the first or last of its cell.
 */
import { InputError } from "../../base/errors.ts";
import type { Span } from "../../binning/bins/edges.ts";
import { sum } from "../../math/statistics.ts";
import { type Database, entry, integer, search, sift } from "./sql.ts";

/** The `count` values from `low` to `high`, above `before` others. */
interface Stretch {
  low: number;
  high: number;
  before: number;
  count: number;
}

/** Which values to rank: those on one axis, of the rows within the limits. */
interface Values {
  axis: number;
  limits: readonly Span[];
  span: Span;
  count: number;
}

const CELLS_PER_PASS = 50_000;

async function divide(database: Database, { axis, limits }: Values, stretches: Stretch[]): Promise<Stretch[]> {
  const cuts = Math.max(16, Math.floor(CELLS_PER_PASS / stretches.length));
  const lows = stretches.map(({ low }) => low), highs = stretches.map(({ high }) => high);
  const answer = database.select((scope) => {
    const { state, x: { [axis]: x } } = sift(scope, limits);
    const cell = scope.using(
      [search(scope, x, lows), x],
      (j, v) =>
        scope.using([j, v, entry(lows, j), entry(highs, j)], (j, v, low, high) => {
          const cut = integer(`floor((${v} - ${low}) / (${high} - ${low}) * ${cuts})`);
          return `if(${v} >= ${low} AND ${v} <= ${high}, ${j} * ${cuts + 1} + ${cut}, -1)`;
        }),
    );
    return { keys: [`if(${state} = 0, ${cell}, -1)`], aggregates: ["count()", `min(${x})`, `max(${x})`] };
  });
  const cells = new Map<number, Stretch>();
  for await (const rows of answer) {
    for (const [cell, count, low, high] of rows) {
      const known = cells.get(cell) ?? { low, high, before: 0, count: 0 };
      cells.set(cell, {
        ...known,
        low: Math.min(known.low, low),
        high: Math.max(known.high, high),
        count: known.count + count,
      });
    }
  }
  cells.delete(-1);
  const parts = stretches.map((): Stretch[] => []);
  for (const [cell, part] of [...cells].sort(([a], [b]) => a - b)) {
    const j = Math.floor(cell / (cuts + 1)), last = parts[j].at(-1);
    parts[j].push({ ...part, before: last ? last.before + last.count : stretches[j].before });
  }
  if (parts.every((list, j) => sum(list.map(({ count }) => count)) === stretches[j].count)) return parts.flat();
  throw new InputError(`${database.name} changed while its quantiles were found. Bin a fixed copy, or give \`edges\`.`);
}

/** The value of each of the increasing `ranks`, which count from 0. */
export async function ranked(database: Database, values: Values, ranks: number[]): Promise<Map<number, number>> {
  const found = new Map<number, number>();
  let stretches = [{ low: values.span[0], high: values.span[1], before: 0, count: values.count }];
  for (;;) {
    const open = new Set<Stretch>();
    let j = 0;
    for (const rank of ranks.filter((rank) => !found.has(rank))) {
      while (rank >= stretches[j].before + stretches[j].count) j++;
      const { low, high, before, count } = stretches[j];
      if (low === high || rank === before) found.set(rank, low);
      else if (rank === before + count - 1) found.set(rank, high);
      else open.add(stretches[j]);
    }
    if (!open.size) return found;
    stretches = await divide(database, values, [...open]);
  }
}
