/** Lays the figures of several fits over one another. */
import { Figure } from "../figure.ts";
import { repainted, withLegend } from "../legend.ts";
import { PALETTE, rgbOf } from "../palette.ts";
import type { Spec, Trace } from "../spec.ts";

/** More bands than this overlap into one stain. */
const MOST_BANDS = 3;
const GREY = rgbOf("grey", "The colour");

const isBand = (trace: Trace): boolean => trace.mode === "none" && trace.fill === "toself";

/** A layer's traces, by its name. */
function layersOf({ data }: Spec): Trace[][] {
  const names = [...new Set(data.map(({ meta }) => meta?.series))];
  return names.map((name) => data.filter(({ meta }) => meta?.series === name));
}

/** What a layer draws, whatever its colour. */
function contentOf(layer: readonly Trace[]): string {
  return JSON.stringify(layer.map(({ meta, x, y }) => [meta?.series, x, y]));
}

/**
 * One chart from charts on the same axes, by name. What they all show, such as their data, is drawn once and in grey.
 * The rest takes its fit's name and colour.
 */
export function overlay(charts: ReadonlyMap<string, Figure>): Figure {
  const specs = [...charts.values()].map((figure) => figure.toJSON() as Spec);
  const contents = specs.map((spec) => new Set(layersOf(spec).map(contentOf)));
  const isShared = (layer: Trace[]): boolean => {
    const content = contentOf(layer);
    return !layer.some(isBand) && contents.filter((own) => own.has(content)).length > 1;
  };
  const paint = (trace: Trace, rgb: string, lap = 0): Trace => {
    const painted = trace.meta?.rgb ? repainted(trace, rgb, lap) : trace;
    return { ...painted, meta: { ...painted.meta, automatic: false } };
  };
  const shared = [
    ...new Map(specs.flatMap(layersOf).filter(isShared).map((layer) => [contentOf(layer), layer])).values(),
  ]
    .flat().map((trace) => trace.meta?.automatic ? paint(trace, GREY) : trace);
  const banded = charts.size <= MOST_BANDS;
  const own = [...charts.keys()].flatMap((name, k) =>
    layersOf(specs[k]).filter((layer) => !isShared(layer)).flatMap((layer) => {
      const series = layer.some(isBand) ? name : `${name}: ${layer[0].meta?.series}`;
      return layer.filter((trace) => banded || !isBand(trace)).map((trace) => {
        const label = trace.meta?.label && (isBand(trace) ? `${name}: ${trace.meta.label}` : series);
        // Each fit has its own dashes too, for print without colour.
        return paint({ ...trace, meta: { ...trace.meta, series, label } }, PALETTE[k % PALETTE.length], k);
      });
    })
  );
  const notes = specs.flatMap((spec) => spec.notes ?? []);
  if (!banded) notes.push(`Intervals are left out of a figure of more than ${MOST_BANDS} fits.`);
  const bandsFirst = [...own.filter(isBand), ...own.filter((trace) => !isBand(trace))];
  return new Figure({ ...specs[0], data: withLegend([...shared, ...bandsFirst]), notes: [...new Set(notes)] });
}
