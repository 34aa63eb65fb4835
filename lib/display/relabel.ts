import { inherit } from "../base/caveats.ts";
import { escapePlotly } from "./escape.ts";
import { Figure } from "./figure.ts";
import { type Attributes, type Axis, type Spec, suffix } from "./spec.ts";

/** New words for a figure. What is left out stays as it is. */
export interface Labels {
  title?: string;
  xLabel?: string;
  yLabel?: string;
  /** The title of the colour bar. */
  colourLabel?: string;
}

/** The figure with other labels. In panels, a label is replaced wherever it reads as the first of its kind does. */
export function relabel(figure: Figure, { title, xLabel, yLabel, colourLabel }: Labels): Figure {
  const spec = figure.toJSON() as Spec;
  const { layout } = spec;
  const ofPanels = <T>(key: string): T[] =>
    (layout.meta?.panels ?? [""]).flatMap((_, i) => layout[`${key}${suffix(i)}`] as T ?? []);
  const colourBars = ofPanels<Attributes>("coloraxis").map(({ colorbar }) => colorbar as Axis);
  const changes = [[ofPanels<Axis>("xaxis"), xLabel], [ofPanels<Axis>("yaxis"), yLabel], [
    colourBars,
    colourLabel,
  ]] as const;
  for (const [axes, label] of changes) {
    if (label === undefined) continue;
    const alike = axes.filter((axis) => axis.title?.text === axes[0].title?.text);
    for (const axis of alike) axis.title = { ...axis.title, text: escapePlotly(label) };
  }
  return inherit(new Figure({ ...spec, title: title ?? spec.title }), figure);
}
