import { knownOptions } from "../base/checks.ts";
import { InputError, show } from "../base/errors.ts";
import { oneLine } from "./escape.ts";
import { saveAs } from "./save.ts";
import { type FigureOptions, page } from "./sizes.ts";
import { captions, type FigureSpec, list, plainCopy, type Spec, text } from "./spec.ts";

/**
 * A plotly figure that shows itself in a notebook and exports itself without a browser. `chart` and `panels` make the
 * usual kinds; the constructor takes plotly's own `data` and `layout`, or what `toJSON` gave.
 *
 * ```ts
 * import { Figure } from "unbin";
 *
 * const figure = new Figure({ data: [{ type: "bar", x: ["North", "South"], y: [3, 5] }], title: "Clinics" });
 * console.log(figure.withNote("Simulated data"));
 * ```
 */
export class Figure {
  readonly #spec: Spec;
  /** The last SVG, from which the PNG and the PDF are made too. */
  #drawn?: { key: string; svg: string };

  constructor(spec: FigureSpec) {
    knownOptions(spec, "Figure", ["data", "layout", "title", "notes"]);
    const data = list(spec.data, "data", "plotly traces").map((trace, i) => settings(trace, `data[${i}]`));
    this.#spec = { data, layout: settings(spec.layout ?? {}, "layout"), ...captions(spec) } as Spec;
  }

  /** A copy with one more footnote, drawn inside the figure so that it goes wherever the figure goes. */
  withNote(note: string): Figure {
    const notes = new Set(this.#spec.notes).add(text(note, "The note"));
    return new Figure({ ...this.#spec, notes: [...notes] });
  }

  /** The figure as plain data, from which `new Figure` makes it again. */
  toJSON(): FigureSpec {
    return plainCopy(this.#spec, "figure");
  }

  /** The figure as SVG. */
  async svg(options: FigureOptions = {}): Promise<string> {
    const room = page(options, this.#spec.layout), key = JSON.stringify(room);
    const { toSvg } = await import("./render/svg.ts");
    if (this.#drawn?.key !== key) this.#drawn = { key, svg: await toSvg(this.#spec, room) };
    return this.#drawn.svg;
  }

  /** The figure as PNG: 192 dpi for the screen, 600 dpi at journal sizes. */
  async png(options: FigureOptions = {}): Promise<Uint8Array> {
    const { toPng } = await import("./render/png.ts");
    return await toPng(await this.svg(options), page(options).density);
  }

  /** The figure as a vector PDF of its true size on paper, with its font embedded. */
  async pdf(options: FigureOptions = {}): Promise<Uint8Array> {
    const { toPdf } = await import("./render/pdf.ts");
    return await toPdf(await this.svg(options), this.#spec.title);
  }

  /** The figure as an interactive web page that needs no network. It shrinks to fit a narrow window. */
  async html(options: FigureOptions = {}): Promise<string> {
    const { figurePage } = await import("./html.ts");
    return await figurePage(this, options);
  }

  /** Writes the figure to a file ending in .svg, .png, .pdf or .html. */
  async save(path: string, options: FigureOptions = {}): Promise<void> {
    await saveAs(path, {
      ".svg": () => this.svg(options),
      ".png": () => this.png(options),
      ".pdf": () => this.pdf(options),
      ".html": () => this.html(options),
    });
  }

  /** The figure in words, for places that show no pictures. */
  toString(): string {
    const { data, title, notes = [] } = this.#spec;
    const names = [...new Set(data.map((trace) => trace.meta?.series ?? trace.name).filter(Boolean))];
    const shown = names.length > 8 ? [...names.slice(0, 8), "…"] : names;
    const summary = `Figure${title ? `: ${title}` : ""}${names.length ? ` (${shown.join(", ")})` : ""}`;
    return [summary, ...notes].map(oneLine).join("\n");
  }
}

function settings(value: object, name: string): object {
  if (typeof value === "object" && value !== null && !Array.isArray(value)) return plainCopy(value, name);
  throw new InputError(`${name} is ${show(value)}. Give an object of plotly's settings.`);
}
