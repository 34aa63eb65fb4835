import { escapePlotly } from "./escape.ts";
import { PALETTE } from "./palette.ts";
import type { Attributes, Trace } from "./spec.ts";

const STYLES = ["line", "marker", "fillcolor", "error_x", "error_y"];
const DASHES = ["solid", "dash", "dot", "dashdot"];
const SYMBOLS = ["circle", "square", "diamond", "triangle-up"];

/** Stands for a colour that `withLegend` has yet to choose. */
export const UNCHOSEN = "1,2,3";

/** The trace in another colour. A `lap` above zero also changes its dashes and its symbol. */
export function repainted(trace: Trace, rgb: string, lap: number): Trace {
  const copy: Trace = { ...trace, meta: { ...trace.meta, rgb } };
  for (const key of STYLES.filter((key) => trace[key])) {
    copy[key] = JSON.parse(JSON.stringify(trace[key]).replaceAll(`rgba(${trace.meta!.rgb},`, `rgba(${rgb},`));
  }
  // Once the palette is used up, the pattern tells series apart.
  const line = copy.line as Attributes | undefined;
  if (line?.dash === "solid") line.dash = DASHES[lap % DASHES.length];
  if (copy.marker?.symbol === "circle") copy.marker.symbol = SYMBOLS[lap % SYMBOLS.length];
  return copy;
}

/** Gives each name one colour: the one asked for under that name, or else the next that nothing has asked for. */
function coloured(traces: readonly Trace[]): Trace[] {
  const chosen = new Map<string | undefined, [rgb: string, lap: number]>();
  for (const { meta } of traces.toReversed()) if (meta?.rgb && !meta.automatic) chosen.set(meta.series, [meta.rgb, 0]);
  const unused = PALETTE.filter((rgb) => !traces.some(({ meta }) => meta?.rgb === rgb && !meta.automatic));
  const free = unused.length ? unused : PALETTE;
  let next = 0;
  return traces.map((trace) => {
    const { automatic, series } = trace.meta ?? {};
    if (!automatic) return trace;
    if (!chosen.has(series)) chosen.set(series, [free[next % free.length], Math.floor(next++ / free.length)]);
    return repainted(trace, ...chosen.get(series)!);
  });
}

/** Colours the traces of one or several charts, and gives each distinct series one legend entry. */
export function withLegend(traces: readonly Trace[]): Trace[] {
  const painted = coloured(traces);
  const seen = new Set<string>();
  const groups = [...new Set(painted.map(({ meta }) => meta?.series))];
  return painted.map((trace) => {
    const { series, label, rgb } = trace.meta ?? {};
    if (series === undefined) return trace;
    // "95% interval" alone is unclear where bands of several colours bear that label.
    const ambiguous = label !== undefined && label !== series && rgb !== undefined &&
      painted.some(({ meta }) => meta?.label === label && meta.rgb !== rgb);
    const name = escapePlotly(ambiguous ? `${series}: ${label}` : label ?? series);
    const look = JSON.stringify([
      name,
      rgb,
      trace.type,
      trace.fill,
      (trace.line as Attributes)?.dash,
      trace.marker?.symbol,
    ]);
    const showlegend = Boolean(label) && !seen.has(look);
    if (showlegend) seen.add(look);
    // A band is drawn before its line, but listed after it.
    const group = groups.indexOf(series), legendrank = 2 * group + (label === series ? 1 : 2);
    return { ...trace, name, showlegend, legendgroup: String(group), legendrank };
  });
}
