/** Places the panels of a figure, leaving room for everything that is written around each. */
import { escapePlotly } from "../escape.ts";
import { type Attributes, type Axis, type Spec, suffix } from "../spec.ts";
import { type Content, contentOf, numberLabels, ticksOf } from "./ticks.ts";
import type { Block, Type } from "./type.ts";

const TICK = 7, STANDOFF = 6, GAP = 12, BAR_GAP = 10, BAR_WIDTH = 12;

/** Narrower than this many ems, a panel is unreadable, so the grid takes fewer columns. */
const NARROWEST = 16;

interface ColourAxis extends Attributes {
  cmin: number;
  cmax: number;
  showscale?: boolean;
  colorbar?: { title?: { text?: string }; tickvals?: number[]; ticktext?: string[] };
}

interface Panel {
  title: string;
  xaxis: Axis;
  yaxis: Axis;
  bar?: ColourAxis;
  x: Content;
  y: Content;
  /** Height over width, if that is fixed. */
  aspect?: number;
}

interface Surroundings {
  left: number;
  right: number;
  top: number;
  bottom: number;
  title: Block;
  xaxis: Axis;
  yaxis: Axis;
  bar?: { axis: ColourAxis; name: Block };
}

/** A panel's plotting area, in pixels from the grid's top left corner, and the settings that go with it. */
export interface Frame extends Surroundings {
  x: number;
  y: number;
  width: number;
  height: number;
}

function panelsOf({ data, layout }: Spec): Panel[] {
  return (layout.meta?.panels ?? [""]).map((title, i) => {
    const n = suffix(i), traces = data.filter((trace) => (trace.xaxis ?? "x") === `x${n}`);
    const [xaxis, yaxis] = [`xaxis${n}`, `yaxis${n}`].map((key) => (layout[key] ?? {}) as Axis);
    const x = contentOf(xaxis, traces, "x"), y = contentOf(yaxis, traces, "y");
    const span = ({ low, high, categories }: Content): number => categories.length || high - low;
    const ratio = span(y) / span(x), aspect = yaxis.scaleanchor && ratio > 0 && ratio < Infinity ? ratio : undefined;
    const bar = layout.meta?.panels && layout[`coloraxis${n}`] as ColourAxis | undefined;
    return { title, xaxis, yaxis, x, y, aspect, bar: bar?.showscale ? bar : undefined };
  });
}

function surround(panel: Panel, area: { width: number; height: number; cell: number }, type: Type): Surroundings {
  const small = type.larger(-1);
  const side = (axis: Axis, content: Content, across: boolean): { axis: Axis; depth: number; overhang: number } => {
    const length = across ? area.width : area.height;
    const ticks = ticksOf(axis, content, {
      length,
      type: small,
      room: across ? 10 * type.size : 0.35 * area.cell,
      across,
    });
    const title = type.wrap(axis.title?.text ?? "", Math.max(length + 20, 10 * type.size));
    return {
      axis: { ...ticks.settings, ...axis, title: { standoff: STANDOFF, ...axis.title, text: title.text } },
      depth: TICK + ticks.depth + (title.height && STANDOFF + title.height),
      overhang: ticks.overhang,
    };
  };
  const x = side(panel.xaxis, panel.x, true), y = side(panel.yaxis, panel.y, false);
  const title = type.larger(0, true).wrap(escapePlotly(panel.title), Math.max(area.width, 0.6 * area.cell));
  const around = { left: y.depth, right: Math.max(x.overhang - 4, 2), top: title.height + 7, bottom: x.depth, title };
  if (!panel.bar) return { ...around, xaxis: x.axis, yaxis: y.axis };

  const { tickvals, ticktext } = panel.bar.colorbar ?? {};
  const labels = ticktext
    ? { settings: { tickvals, ticktext }, width: Math.max(...ticktext.map((label) => small.width(label))) }
    : numberLabels(panel.bar.cmin, panel.bar.cmax, small);
  const name = type.wrap(panel.bar.colorbar?.title?.text ?? "", Math.max(area.height + 20, 10 * type.size));
  // The name is drawn as an annotation, because plotly lets it run into long tick labels.
  const colorbar = { ...labels.settings, thickness: BAR_WIDTH, xpad: BAR_GAP };
  const right = BAR_GAP + BAR_WIDTH + TICK + labels.width + STANDOFF + name.height;
  return { ...around, right, xaxis: x.axis, yaxis: y.axis, bar: { axis: { ...panel.bar, colorbar }, name } };
}

function columnCount(panels: Panel[], asked: number, width: number, type: Type): number {
  const narrowest = (NARROWEST + (panels.some(({ bar }) => bar) ? 3 : 0)) * type.size;
  const most = Math.max(Math.floor(width / narrowest), 1);
  // Four panels that do not fit in a row go two by two, not three and one.
  return asked <= most ? Math.min(asked, panels.length) : Math.ceil(panels.length / Math.ceil(panels.length / most));
}

function sum(values: number[]): number {
  return values.reduce((a, b) => a + b, 0);
}

/** The frames, the height of them all with their writing, and the height that each row has for its data. */
export interface Grid {
  frames: Frame[];
  height: number;
  rowHeight: number;
}

/** Fills `width` with the panels. Without a `height`, they take as much as suits them. */
export function grid(spec: Spec, { width, height, type }: { width: number; height?: number; type: Type }): Grid {
  const panels = panelsOf(spec);
  const columns = columnCount(panels, spec.layout.meta?.columns ?? 1, width, type);
  const rows = Math.ceil(panels.length / columns), cell = (width - GAP * (columns - 1)) / columns;
  const usual = Math.min(0.3 * cell + 7 * type.size, 0.75 * cell) * (columns === 1 && rows > 1 ? 0.75 : 1);
  const columnOf = (i: number): number => i % columns, rowOf = (i: number): number => Math.floor(i / columns);

  const fit = (areas: { width: number; height: number }[]): Grid => {
    const arounds = panels.map((panel, i) => surround(panel, { ...areas[i], cell }, type));
    const most = (side: "left" | "right" | "top" | "bottom", length: number, lineOf: (i: number) => number): number[] =>
      Array.from(
        { length },
        (_, line) => Math.max(...arounds.filter((_, i) => lineOf(i) === line).map((a) => a[side])),
      );
    const lefts = most("left", columns, columnOf), rights = most("right", columns, columnOf);
    const tops = most("top", rows, rowOf), bottoms = most("bottom", rows, rowOf);
    const across = Math.max((columns * cell - sum(lefts) - sum(rights)) / columns, 40);
    const writing = sum(tops) + sum(bottoms) + GAP * (rows - 1);
    const wanted = panels.map(({ aspect }) => aspect ? Math.min(across * aspect, 1.45 * usual) : usual);
    const down = height === undefined ? Math.max(...wanted) : (height - writing) / rows;
    const frames = panels.map(({ aspect, bar }, i) => {
      const c = columnOf(i), r = rowOf(i);
      // A plain panel takes the room that a colour bar has elsewhere in its column.
      const spare = !bar && panels.some((other, j) => other.bar && columnOf(j) === c)
        ? rights[c] - arounds[i].right
        : 0;
      const w = aspect ? Math.min(across, down / aspect) : across + spare;
      const x = sum(lefts.slice(0, c + 1)) + sum(rights.slice(0, c)) + c * (across + GAP) + Math.max(across - w, 0) / 2;
      const y = sum(tops.slice(0, r + 1)) + sum(bottoms.slice(0, r)) + r * (down + GAP);
      return { ...arounds[i], x, y, width: w, height: Math.max(aspect ? w * aspect : down, 1) };
    });
    return { frames, height: writing + rows * down, rowHeight: down };
  };
  // Labels wrap to fit the areas, and the areas shrink to fit the labels. That settles in a few rounds.
  const guess = panels.map(() => ({ width: 0.8 * cell, height: usual }));
  return fit(fit(fit(guess).frames).frames);
}
