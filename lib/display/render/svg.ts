import { createHash } from "node:crypto";
import { InputError } from "../../base/errors.ts";
import { escapeHtml } from "../escape.ts";
import { arrange } from "../layout/arrange.ts";
import type { Page } from "../sizes.ts";
import type { Spec, Trace } from "../spec.ts";
import { plotlyWindow } from "./window.ts";

/** Kinds of trace that need a graphics card or maps from the network. */
const NEEDS_BROWSER =
  /gl$|3d$|^(choropleth|density|scatter(geo|map)|surface|cone|streamtube|volume|isosurface|splom|parcoords)/;

/** Each marker or bar is an element of the drawing, which costs time and memory. */
const MOST_MARKS = 50_000;

/** The drawing in hand. They take turns, since they share one window and its random numbers. */
let queue: Promise<unknown> = Promise.resolve();

/** Of points that are there for the mouse, one is kept, which brings the colour bar. */
function forPrint(trace: Trace): Trace {
  if (!trace.meta?.hoverOnly) return trace;
  return { ...trace, x: trace.x?.slice(0, 1), y: trace.y?.slice(0, 1) };
}

async function draw(json: string): Promise<string> {
  const window = await plotlyWindow();
  // Plotly names clip paths at random. Seeding from the figure gives stable bytes, and distinct names on one page.
  let state = createHash("sha256").update(json).digest().readUInt32BE();
  window.Math.random = () => (state = (Math.imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 32;
  const target = window.document.createElement("div");
  window.document.body.append(target);
  try {
    // Plotly accepts only objects made in its own window.
    await window.Plotly.newPlot(target, window.JSON.parse(json));
    return window.Plotly.Snapshot.toSVG(target);
  } finally {
    window.Plotly.purge(target);
    target.remove();
  }
}

/** Draws a figure as a standalone SVG document. */
export async function toSvg(spec: Spec, page: Page): Promise<string> {
  const unfit = spec.data.find(({ type }) => NEEDS_BROWSER.test(type ?? ""));
  if (unfit) {
    throw new InputError(`A "${unfit.type}" trace can be drawn only in a browser. Save the figure as HTML instead.`);
  }
  const marked = spec.data.map(forPrint).filter(({ type, mode }) => type === "bar" || /markers|text/.test(mode ?? ""));
  const marks = marked.reduce((count, { x, y }) => count + ((x ?? y)?.length ?? 0), 0);
  if (marks > MOST_MARKS) {
    throw new InputError(
      `The figure has ${marks} marks, and at most ${MOST_MARKS} can be drawn. Draw a sample, or a heat map of counts.`,
    );
  }
  const { data, layout } = await arrange(spec, page);
  const json = JSON.stringify({ data: data.map(forPrint), layout, config: { staticPlot: true, typesetMath: false } });
  const drawing = queue.then(() => draw(json));
  queue = drawing.catch(() => {});
  const title = spec.title ? `<title>${escapeHtml(spec.title)}</title>` : "";
  return (await drawing)
    .replace(/^<svg[^>]*>/, (tag) => tag + title)
    // Outside browsers, a quoted reference turns a colour bar black and a heat map is smoothed.
    .replace(/<[^<>]*url\([^<>]*>/g, (tag) => tag.replace(/url\(['"]#([^'"]*)['"]\)/g, "url(#$1)"))
    .replaceAll("<image ", '<image image-rendering="optimizeSpeed" ');
}
