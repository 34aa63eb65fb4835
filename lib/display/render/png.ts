import { Buffer } from "node:buffer";
import { InputError } from "../../base/errors.ts";
import { fontFiles, once, packageFile } from "../assets.ts";

const MOST_DOTS = 100e6;

interface Picture {
  width: number;
  height: number;
  pixels: Uint8Array;
  asPng(): Uint8Array;
}

const resvg = once(async () => {
  const module = await import("@resvg/resvg-wasm");
  await module.initWasm(await packageFile("@resvg/resvg-wasm/index_bg.wasm") as Uint8Array<ArrayBuffer>);
  return module;
});

/** The size in pixels of one of our SVG documents. */
export function svgSize(svg: string): [width: number, height: number] {
  const [width, height] = ["width", "height"].map((key) => Number(new RegExp(` ${key}="([\\d.]+)"`).exec(svg)![1]));
  return [width, height];
}

async function paint<T>(svg: string, density: number, use: (picture: Picture) => T): Promise<T> {
  const [width, height] = svgSize(svg);
  if (width * height * density ** 2 > MOST_DOTS) {
    throw new InputError(`A PNG of this size would have over 100 million dots. Give a smaller size, or save a PDF.`);
  }
  const [{ Resvg }, fontBuffers] = await Promise.all([resvg(), fontFiles()]);
  const renderer = new Resvg(svg, {
    fitTo: { mode: "zoom", value: density },
    background: "white",
    font: { fontBuffers, defaultFontFamily: "DejaVu Sans", sansSerifFamily: "DejaVu Sans" },
  });
  const picture = renderer.render();
  try {
    return use(picture);
  } finally {
    picture.free();
    renderer.free();
  }
}

/** Adds the chunk that gives a PNG its size on paper. It goes after the signature and header, which take 33 bytes. */
function withResolution(png: Uint8Array, density: number): Uint8Array {
  const chunk = Buffer.alloc(21), dotsPerMetre = Math.round(96 * density / 0.0254);
  chunk.writeUInt32BE(9);
  chunk.write("pHYs", 4);
  chunk.writeUInt32BE(dotsPerMetre, 8);
  chunk.writeUInt32BE(dotsPerMetre, 12);
  chunk[16] = 1;
  // CRC-32, which node:zlib lacks before Node 20.15.
  let crc = ~0;
  for (const byte of chunk.subarray(4, 17)) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  }
  chunk.writeInt32BE(~crc, 17);
  return new Uint8Array(Buffer.concat([png.subarray(0, 33), chunk, png.subarray(33)]));
}

/** An SVG document as a full-colour PNG, with `density` dots to each pixel. */
export function toPng(svg: string, density: number): Promise<Uint8Array> {
  return paint(svg, density, (picture) => withResolution(picture.asPng(), density));
}

interface Upng {
  encode(frames: ArrayBufferLike[], width: number, height: number, colours: number): ArrayBuffer;
}

/** An SVG document as a PNG of 256 colours, which looks the same at a third of the bytes. */
export async function toCompactPng(svg: string, density: number): Promise<Uint8Array> {
  const upng = (await import("upng-js")).default as Upng;
  return await paint(
    svg,
    density,
    ({ pixels, width, height }) => new Uint8Array(upng.encode([pixels.slice().buffer], width, height, 256)),
  );
}
