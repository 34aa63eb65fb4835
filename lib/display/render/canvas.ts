/** As much of a 2D canvas as plotly needs to paint a heat map. */

/** Writes RGBA pixels as a PNG data URL. */
export type Encode = (image: { width: number; height: number; data: Uint8Array }) => string;

/** A grid of pixels that takes filled rectangles and whole images. */
export class Canvas {
  fillStyle = "rgba(0,0,0,1)";
  #data: Uint8Array;

  constructor(readonly width: number, readonly height: number) {
    this.#data = new Uint8Array(4 * width * height);
  }

  fillRect(x: number, y: number, width: number, height: number): void {
    const [red, green, blue, opacity = 1] = this.fillStyle.match(/[\d.]+(e-?\d+)?/g)!.map(Number);
    const pixel = [red, green, blue, 255 * opacity].map(Math.round);
    const span = (start: number, length: number, limit: number): number[] =>
      [Math.min(start, start + length), Math.max(start, start + length)]
        .map((edge) => Math.min(Math.max(Math.round(edge), 0), limit));
    const [left, right] = span(x, width, this.width), [top, bottom] = span(y, height, this.height);
    for (let row = top; row < bottom; row++) {
      for (let column = left; column < right; column++) this.#data.set(pixel, 4 * (row * this.width + column));
    }
  }

  createImageData(width: number, height: number): { data: Uint8Array } {
    return { data: new Uint8Array(4 * width * height) };
  }

  putImageData({ data }: { data: Uint8Array }): void {
    this.#data = data;
  }

  toDataUrl(encode: Encode): string {
    return encode({ width: this.width, height: this.height, data: this.#data });
  }
}
