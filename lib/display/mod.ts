/** Figures, tables and progress bars. Nothing heavy is loaded until a figure is drawn. */
import "./showing.ts";

export { chart, type ChartOptions } from "./chart.ts";
export { Figure } from "./figure.ts";
export type { Layer } from "./layers.ts";
export { type PanelOptions, panels } from "./panels.ts";
export { progress } from "./progress.ts";
export type { FigureOptions } from "./sizes.ts";
export type { FigureSpec } from "./spec.ts";
export { type Table, table, type TableOptions } from "./table.ts";
export { plot } from "./plot.ts";
export type { PlotOptions } from "./plots/options.ts";
