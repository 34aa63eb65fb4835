/** Interactive figures for web pages. */
import { plotlySource } from "./assets.ts";
import { escapeHtml, scriptJson } from "./escape.ts";
import { type FigureOptions, page } from "./sizes.ts";
import type { FigureSpec, Spec } from "./spec.ts";
import { webPage } from "./web_page.ts";

/** A figure is laid out beforehand for each of these widths too, and the page picks the widest that fits. */
const NARROWER = [270, 330, 430, 570];

/** Plotly's settings wherever it is interactive. By default it offers a button that uploads the data. */
export const CONFIG = {
  displaylogo: false,
  showSendToCloud: false,
  typesetMath: false,
  modeBarButtonsToRemove: ["select2d", "lasso2d", "autoScale2d"],
  toImageButtonOptions: { filename: "figure", scale: 3 },
};

// On touch screens, dragging would trap the page's scrolling, and the toolbar would stay over the title.
const SHOW = `(box, { data, variants, config }) => {
  let drawn = 0;
  const draw = () => {
    if (!box.clientWidth || box.clientWidth === drawn) return;
    drawn = box.clientWidth;
    const { layout, names } = variants.findLast(({ layout }) => layout.width <= drawn) ?? variants[0];
    const touch = matchMedia("(hover: none)").matches;
    const traces = data.map((trace, i) => ({ ...trace, name: names[i] ?? undefined }));
    const sized = { ...structuredClone(layout), ...touch && { dragmode: false }, width: Math.max(drawn, layout.width) };
    Plotly.react(box.firstElementChild, traces, sized, { ...config, displayModeBar: !touch && "hover" });
  };
  draw();
  new ResizeObserver(draw).observe(box);
}`;

/** Anything that gives a figure's spec, as `Figure` does. */
type Drawable = { toJSON(): FigureSpec };

/** A script element that holds all of plotly.js. A page needs it once, before its first `figureFragment`. */
export async function plotlyScript(): Promise<string> {
  const source = (await plotlySource()).replace(/<(?=\/script|!--)/gi, "\\x3c");
  return `<script>${source}</script>`;
}

/** HTML for one interactive figure, which follows the width of its container up to the size asked for. */
export async function figureFragment(figure: Drawable, options: FigureOptions = {}): Promise<string> {
  const { arrange } = await import("./layout/arrange.ts");
  const spec = figure.toJSON() as Spec, full = page(options, spec.layout);
  const narrower = NARROWER.filter((width) => width < full.width)
    .map((width) => ({ ...full, width, height: undefined, font: Math.min(full.font, width < 500 ? 11 : 12) }));
  const variants = await Promise.all([...narrower, full].map(async (size) => {
    const { data, layout } = await arrange(spec, size);
    return { layout, names: data.map(({ name }) => name) };
  }));
  const label = escapeHtml([spec.title ?? "Figure", ...spec.notes ?? []].join(". "));
  const style = `max-width:${Math.round(full.width)}px;overflow:auto hidden`;
  const content = scriptJson({ data: spec.data, variants, config: CONFIG });
  return `<div class="unbin-figure" role="figure" aria-label="${label}" style="${style}"><div></div></div>` +
    `<script>(${SHOW})(document.currentScript.previousElementSibling, ${content});</script>`;
}

/** A whole page with one figure. */
export async function figurePage(figure: Drawable, options: FigureOptions): Promise<string> {
  const fragment = await figureFragment(figure, options);
  return webPage(figure.toJSON().title ?? "Figure", `${await plotlyScript()}\n${fragment}`);
}
