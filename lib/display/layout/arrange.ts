/**
 * Fits a figure to a page. From the top come the title, the legend, the panels and the notes, each in room of its
 * own, so that nothing covers anything else. Plotly cannot wrap text or space panels by itself.
 */
import { InputError } from "../../base/errors.ts";
import { escapePlotly } from "../escape.ts";
import { colourStops, PALETTE, rgba } from "../palette.ts";
import type { Page } from "../sizes.ts";
import { type Attributes, type Layout, type Spec, suffix, type Trace } from "../spec.ts";
import { type Frame, grid } from "./grid.ts";
import { type Block, FONT_FAMILY, loadMeasure, Type } from "./type.ts";

const PAD = 6, INK = "#222";

/** Plotly's own measures for a legend: the room for a symbol, and between entries. */
const SYMBOL = 40, ENTRY_GAP = 5;

/** A figure as plotly takes it. */
export interface Arranged {
  data: Trace[];
  layout: Layout & { width: number; height: number };
}

function template(size: number): Attributes {
  const tickfont = { size: size - 1 };
  const axis = {
    showline: true,
    linecolor: "#555",
    gridcolor: "#ebebeb",
    zeroline: false,
    ticks: "outside",
    ticklen: 4,
    tickcolor: "#555",
    tickfont,
    title: { font: { size } },
    hoverformat: ",.6~g",
    automargin: true,
  };
  const colorbar = { outlinewidth: 0, ticks: "outside", ticklen: 3, tickfont, title: { font: { size } }, ypad: 0 };
  const scaled = { colorscale: colourStops("viridis"), colorbar };
  return {
    layout: {
      font: { family: FONT_FAMILY, size, color: INK },
      colorway: PALETTE.map((rgb) => rgba(rgb)),
      colorscale: { sequential: colourStops("viridis"), diverging: colourStops("diverging") },
      coloraxis: { colorbar },
      xaxis: axis,
      yaxis: axis,
      hoverlabel: { namelength: -1 },
    },
    data: { heatmap: [scaled], contour: [scaled], histogram2d: [scaled] },
  };
}

/** The height of a horizontal legend. Plotly uses one row if it can, and otherwise columns as wide as the widest. */
function legendHeight(entries: Block[], width: number): number {
  const widths = entries.map((entry) => entry.width + SYMBOL + ENTRY_GAP);
  const oneRow = widths.reduce((a, b) => a + b, 0) < width;
  const perRow = oneRow ? entries.length : Math.max(Math.floor(width / Math.max(...widths)), 1);
  let height = entries.length && 2 * ENTRY_GAP;
  for (let i = 0; i < entries.length; i += perRow) {
    height += Math.max(16, ...entries.slice(i, i + perRow).map((entry) => entry.height)) + 3;
  }
  return height;
}

/** Wraps names to one, two or three columns, whichever is lowest, since one long name widens every column. */
function legendNames(names: string[], width: number, type: Type): Block[] {
  const rooms = [1, 2, 3].map((columns) => width / columns - SYMBOL - 2 * ENTRY_GAP);
  return rooms.filter((room, i) => i === 0 || room >= 10 * type.size)
    .map((room) => names.map((name) => type.wrap(name, room)))
    .reduce((best, other) => legendHeight(other, width) < legendHeight(best, width) - type.size ? other : best);
}

function caption(block: Block, type: Type, place: Attributes, color = INK): Attributes[] {
  const font = { size: type.size, weight: type.bold ? "bold" : "normal", color };
  const fixed = {
    xref: "paper",
    yref: "paper",
    xanchor: "left",
    align: "left",
    showarrow: false,
    borderpad: 0,
    borderwidth: 0,
  };
  return block.text ? [{ ...fixed, text: block.text, font, ...place }] : [];
}

/** The axes, colour bars and sub-titles of the panels, whose grid starts `top` pixels down the page. */
function placed(
  frames: Frame[],
  { width, height, top }: { width: number; height: number; top: number },
  type: Type,
): Layout {
  const layout: Layout = {}, annotations: Attributes[] = [];
  frames.forEach((frame, i) => {
    const x = [0, frame.width].map((offset) => Math.min((PAD + frame.x + offset) / width, 1));
    const y = [frame.height, 0].map((offset) => 1 - (top + frame.y + offset) / height);
    layout[`xaxis${suffix(i)}`] = { ...frame.xaxis, domain: x, automargin: false };
    layout[`yaxis${suffix(i)}`] = { ...frame.yaxis, domain: y, automargin: false };
    if (frame.bar) {
      const { axis, name } = frame.bar;
      const colorbar = { ...axis.colorbar, x: x[1], y: y[0], yanchor: "bottom", len: y[1] - y[0] };
      layout[`coloraxis${suffix(i)}`] = { ...axis, colorbar };
      const beside = { x: x[1], xanchor: "right", xshift: frame.right, y: (y[0] + y[1]) / 2, yanchor: "middle" };
      annotations.push(...caption(name, type, { ...beside, textangle: -90, align: "center" }));
    }
    const spill = Math.max(frame.title.width - frame.width, 0);
    const place = { x: x[0], xshift: -Math.min(spill, frame.left), y: y[1], yanchor: "bottom", yshift: 4 };
    annotations.push(...caption(frame.title, type.larger(0, true), place));
  });
  return { ...layout, annotations };
}

/** The figure at a page's size, ready for plotly. */
export async function arrange(spec: Spec, page: Page): Promise<Arranged> {
  const type = new Type(await loadMeasure(), page.font), heading = type.larger(2, true), small = type.larger(-1);
  const width = Math.round(page.width), inner = width - 2 * PAD;
  const isChart = spec.layout.meta?.panels !== undefined;
  // The slack is for a browser that sets the text in another font.
  const title = heading.wrap(escapePlotly(spec.title ?? ""), 0.97 * inner);
  const notes = small.wrap((spec.notes ?? []).map(escapePlotly).join("<br>"), 0.97 * inner);

  const listed = isChart ? spec.data.filter((trace) => trace.showlegend) : [];
  listed.sort((a, b) => Number(a.legendrank) - Number(b.legendrank));
  const names = legendNames(listed.map(({ name }) => name ?? ""), width, type);
  const entries = new Map(listed.map((trace, i) => [trace, names[i]]));
  const data = spec.data.map((trace) => entries.has(trace) ? { ...trace, name: entries.get(trace)!.text } : trace);

  const legendTop = PAD + title.height, top = legendTop + (legendHeight(names, width) || 4);
  const foot = PAD + (notes.height && notes.height + 8);
  const panels = grid(spec, { width: inner, height: page.height && page.height - top - foot, type });
  const height = Math.round(top + panels.height + foot);
  if (page.height && panels.rowHeight < 20) {
    throw new InputError(
      `A height of ${height} pixels leaves no room for the data. Give more, or leave \`height\` out.`,
    );
  }

  let layout: Layout, margin = { l: 0, r: 0, t: 0, b: 0, autoexpand: false };
  if (isChart) {
    const legend = { orientation: "h", x: 3 / width, y: 1 - legendTop / height, yanchor: "top", maxheight: 1 };
    layout = {
      ...spec.layout,
      ...placed(panels.frames, { width, height, top }, type),
      showlegend: listed.length > 0,
      legend: { ...legend, traceorder: "normal", bgcolor: "rgba(0,0,0,0)" },
    };
  } else {
    // A figure in plotly's own terms keeps its layout, and plotly finds room for its legend and colour bars.
    const [{ left, right, bottom, top: above, xaxis, yaxis }] = panels.frames;
    const own = spec.layout.title ? 3 * type.size : 0;
    const sides = { l: PAD + left, r: PAD + right + 8, ...spec.layout.margin as object };
    margin = { ...sides, t: top + above + own, b: foot + bottom, autoexpand: true };
    layout = { ...spec.layout, xaxis, yaxis };
  }
  const edge = { x: 0, xshift: PAD - margin.l };
  const annotations = [
    ...layout.annotations ?? [],
    ...caption(title, heading, { ...edge, y: 1, yanchor: "top", yshift: margin.t - PAD }),
    ...caption(notes, small, { ...edge, y: 0, yanchor: "bottom", yshift: PAD - margin.b }, "#555"),
  ];
  return { data, layout: { template: template(page.font), ...layout, annotations, margin, width, height } };
}
