/** Runs plotly.js in jsdom, with stand-ins for the things that only a browser measures. */
import { Buffer } from "node:buffer";
import { once, plotlySource } from "../assets.ts";
import { loadMeasure } from "../layout/type.ts";
import { boxOf, type SvgNode, textWidth } from "./boxes.ts";
import { Canvas, type Encode } from "./canvas.ts";

interface Plotly {
  newPlot(target: object, figure: object): Promise<unknown>;
  purge(target: object): void;
  Snapshot: { toSVG(target: object): string };
}

/** The parts of the window that are used. */
export interface PlotlyWindow {
  Plotly: Plotly;
  JSON: typeof JSON;
  Math: { random(): number };
  URL: object;
  SVGElement: { prototype: object };
  HTMLCanvasElement: { prototype: object };
  document: { createElement(tag: string): { remove(): void }; body: { append(child: object): void } };
  eval(source: string): unknown;
}

interface CanvasElement {
  width: number;
  height: number;
  canvas?: Canvas;
}

/** The window, made at first use and kept, since plotly takes over a second to load. */
export const plotlyWindow: () => Promise<PlotlyWindow> = once(async () => {
  const [{ JSDOM, VirtualConsole }, { svgPathBbox }, { svgPathProperties }, { PNG }, measure, source] = await Promise
    .all([
      import("jsdom"),
      import("svg-path-bbox"),
      import("svg-path-properties"),
      import("pngjs"),
      loadMeasure(),
      plotlySource(),
    ]);
  // No script of a page is run and nothing is fetched; the silent console keeps standard output clean.
  const dom = new JSDOM("<!doctype html><body>", { runScripts: "outside-only", virtualConsole: new VirtualConsole() });
  const window = dom.window as PlotlyWindow;

  const rulers = { measure, pathBox: svgPathBbox };
  const path = (node: SvgNode): InstanceType<typeof svgPathProperties> =>
    new svgPathProperties(node.getAttribute("d") || "M0,0");
  Object.assign(window.SVGElement.prototype, {
    getBBox(this: SvgNode): object {
      return boxOf(this, rulers, false);
    },
    getBoundingClientRect(this: SvgNode): object {
      return boxOf(this, rulers, true);
    },
    getComputedTextLength(this: SvgNode): number {
      return textWidth(this, measure);
    },
    getTotalLength(this: SvgNode): number {
      return path(this).getTotalLength();
    },
    getPointAtLength(this: SvgNode, length: number): object {
      return path(this).getPointAtLength(length);
    },
  });

  const encode: Encode = (image) =>
    `data:image/png;base64,${PNG.sync.write({ ...image, data: Buffer.from(image.data) }).toString("base64")}`;
  Object.assign(window.HTMLCanvasElement.prototype, {
    getContext(this: CanvasElement, kind: string): Canvas | null {
      return kind === "2d" ? this.canvas ??= new Canvas(this.width, this.height) : null;
    },
    toDataURL(this: CanvasElement): string {
      return this.canvas?.toDataUrl(encode) ?? "data:,";
    },
  });
  Object.assign(window.URL, { createObjectURL: () => "" });

  // Told that no CSS is supported, plotly paints heat maps at full size, so PDF viewers cannot blur their cells.
  Object.assign(window, { TextDecoder, TextEncoder, structuredClone, CSS: { supports: () => false } });
  window.eval(source);
  return window;
});
