import { chart, type ChartOptions, type Figure } from "unbin";
import { extent } from "../../lib/math/statistics.ts";

/** One score against another for each data set, with the line on which they are equal. */
export function versus(x: number[], y: number[], options: ChartOptions): Figure {
  const [low, high] = extent([...x, ...y]), ends = [low / 1.15, high * 1.15];
  return chart(options, [
    { kind: "line", name: "Equal", x: ends, y: ends, colour: "grey", dash: true },
    { kind: "points", name: "One data set", x, y, colour: 0 },
  ]);
}
