import { Buffer } from "node:buffer";
import { fontFiles } from "../assets.ts";
import { svgSize } from "./png.ts";

const POINTS_PER_PIXEL = 72 / 96;

interface PdfDocument extends AsyncIterable<Uint8Array> {
  registerFont(name: string, file: Uint8Array): void;
  dash(lengths: number[], options: object): PdfDocument;
  end(): void;
}

/** An SVG document as a PDF of one page, of the same size on paper. */
export async function toPdf(svg: string, title?: string): Promise<Uint8Array> {
  const [{ default: Pdf }, { default: drawSvg }, [regular, bold]] = await Promise.all([
    import("pdfkit"),
    import("svg-to-pdfkit"),
    fontFiles(),
  ]);
  const [width, height] = svgSize(svg).map((pixels) => pixels * POINTS_PER_PIXEL);
  // A fixed date keeps the bytes stable.
  const info = { Creator: "unbin", CreationDate: new Date(0), ...(title && { Title: title }) };
  const document: PdfDocument = new Pdf({ size: [width, height], margin: 0, info, font: null });
  document.registerFont("regular", regular);
  document.registerFont("bold", bold);
  // Plotly shortens arrows by dashes of length zero, which pdfkit refuses.
  const dash = document.dash.bind(document);
  document.dash = (lengths, options) => dash(lengths.map((length) => Math.max(length, 1e-3)), options);
  drawSvg(document, svg, 0, 0, {
    width,
    height,
    fontCallback: (_: string, heavy: boolean) => heavy ? "bold" : "regular",
  });
  document.end();
  const chunks: Uint8Array[] = [];
  for await (const chunk of document) chunks.push(chunk);
  return new Uint8Array(Buffer.concat(chunks));
}
