import { knownOptions, whole } from "../base/checks.ts";
import { InputError } from "../base/errors.ts";
import { Figure } from "./figure.ts";
import { withLegend } from "./legend.ts";
import { type Axis, type Layout, list, type Spec, suffix, type Trace } from "./spec.ts";

/** How `panels` lays its charts out. */
export interface PanelOptions {
  title?: string;
  /** Panels in a row: two unless told, and fewer on a page too narrow for them. */
  columns?: number;
}

function chartSpec(figure: Figure, i: number): Spec {
  const spec = figure instanceof Figure ? figure.toJSON() as Spec : undefined;
  if (spec?.layout.meta?.panels?.length === 1) return spec;
  throw new InputError(`figures[${i}] is not a single chart. Give figures that chart() or plot() made.`);
}

function movedTo(trace: Trace, n: string): Trace {
  const moved: Trace = { ...trace, xaxis: `x${n}`, yaxis: `y${n}` };
  if (trace.coloraxis) moved.coloraxis = `coloraxis${n}`;
  if (trace.marker?.coloraxis) moved.marker = { ...trace.marker, coloraxis: `coloraxis${n}` };
  return moved;
}

/**
 * Lays charts out as one figure. Their titles become sub-titles, their legends and notes are merged, and a name has
 * the same colour in every panel.
 *
 * ```ts
 * import { chart, panels } from "unbin";
 *
 * const towns = ["Ayr", "Ely"].map((title, i) =>
 *   chart({ title, x: "Year", y: "Births" }, [{ kind: "line", name: "Births", x: [2020, 2021], y: [40, 45 + i] }])
 * );
 * panels(towns, { title: "Simulated births" });
 * ```
 */
export function panels(figures: readonly Figure[], options: PanelOptions = {}): Figure {
  knownOptions(options, "panels", ["title", "columns"]);
  const specs = list(figures, "figures", "charts").map(chartSpec);
  if (!specs.length) throw new InputError("panels was given no figures. Give at least one.");
  const columns = whole(options.columns ?? 2, "`columns`");
  const layout: Layout = { meta: { panels: specs.map(({ title }) => title ?? ""), columns } };
  specs.forEach(({ layout: own }, i) => {
    const n = suffix(i), yaxis = own.yaxis as Axis;
    layout[`xaxis${n}`] = { ...own.xaxis as Axis, anchor: `y${n}` };
    layout[`yaxis${n}`] = { ...yaxis, anchor: `x${n}`, scaleanchor: yaxis.scaleanchor && `x${n}` };
    layout[`coloraxis${n}`] = own.coloraxis;
    layout.boxmode ??= own.boxmode;
  });
  return new Figure({
    data: withLegend(specs.flatMap(({ data }, i) => data.map((trace) => movedTo(trace, suffix(i))))),
    layout,
    title: options.title,
    notes: [...new Set(specs.flatMap(({ notes }) => notes ?? []))],
  });
}
