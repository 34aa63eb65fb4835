import type { Plan, Span, Survey } from "./edges.ts";
import { type Columns, eachRow } from "./rows.ts";
import { Tally } from "./tally.ts";

function survey(columns: Columns, { limits, quantile }: Plan): Survey {
  const spans = limits.map((): [number, number] => [Infinity, -Infinity]);
  const kept = quantile ? columns.x.map(({ length }) => new Float64Array(length)) : [];
  let count = 0;
  eachRow(columns, (point, y) => {
    if (!Number.isFinite(y)) return;
    for (let k = 0; k < point.length; k++) if (!within(point[k], limits[k])) return;
    for (let k = 0; k < point.length; k++) {
      spans[k][0] = Math.min(spans[k][0], point[k]);
      spans[k][1] = Math.max(spans[k][1], point[k]);
      if (quantile) kept[k][count] = point[k];
    }
    count++;
  });
  for (const values of kept) values.subarray(0, count).sort();
  return { count, spans, ranked: (axis, rank) => kept[axis][rank] };
}

function within(x: number, span: Span): boolean {
  return x >= span[0] && x <= span[1];
}

/** Bins columns in memory: in one pass, after another if the edges depend on the rows. */
export function tallyColumns(columns: Columns, plan: Plan, value?: string): Tally {
  const tally = new Tally({ edges: plan.fixed ?? plan.edges(survey(columns, plan)), axes: plan.axes, value });
  eachRow(columns, (point, y) => tally.add(point, y));
  return tally;
}
