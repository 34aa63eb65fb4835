import { InputError, show } from "../base/errors.ts";

/** A place in the palette (0 blue, 1 vermilion, 2 green, 3 orange, 4 purple, 5 sky blue, 6 black, 7 yellow), or a neutral. */
export type Colour = number | "grey" | "black";

/** Okabe and Ito's colours, as "r,g,b", with those that stand out best on white first. */
export const PALETTE: readonly string[] = [
  "0,114,178",
  "213,94,0",
  "0,158,115",
  "230,159,0",
  "204,121,167",
  "86,180,233",
  "0,0,0",
  "240,228,66",
];

/** A colour as "r,g,b". Places past the end of the palette start it again. */
export function rgbOf(colour: Colour, name: string): string {
  if (colour === "grey") return "128,128,128";
  if (colour === "black") return "0,0,0";
  if (Number.isSafeInteger(colour) && colour >= 0) return PALETTE[colour % PALETTE.length];
  throw new InputError(`${name} is ${show(colour)}. Give a place in the palette (0 to 7), "grey" or "black".`);
}

/** A colour as plotly takes it. */
export function rgba(rgb: string, opacity = 1): string {
  return `rgba(${rgb},${opacity})`;
}

/** Evenly spaced stops. "diverging" is Brewer's red–blue, reversed. */
const SCALES = {
  viridis: "440154 482878 3e4989 31688e 26828e 1f9e89 35b779 6ece58 b5de2b fde725",
  cividis: "00224e 123570 3b496c 575d6d 707173 8a8678 a59c74 c3b369 e1cc55 fee838",
  diverging: "2166ac 4393c3 92c5de d1e5f0 f7f7f7 fddbc7 f4a582 d6604d b2182b",
};

/** The name of a colour scale. */
export type Scale = keyof typeof SCALES;

/** Every colour scale's name. */
export const SCALE_NAMES = Object.keys(SCALES) as Scale[];

/** A scale as plotly takes it. */
export function colourStops(scale: Scale): [number, string][] {
  return SCALES[scale].split(" ").map((hex, i, all) => [i / (all.length - 1), `#${hex}`]);
}

/** The colour at a fraction, from 0 to 1, of a scale. */
export function colourAt(scale: Scale, fraction: number): string {
  const stops = SCALES[scale].split(" ");
  const place = fraction * (stops.length - 1), below = Math.min(Math.floor(place), stops.length - 2);
  const channels = [0, 2, 4].map((start) => {
    const [a, b] = [below, below + 1].map((stop) => parseInt(stops[stop].slice(start, start + 2), 16));
    return Math.round(a + (b - a) * (place - below));
  });
  return rgba(channels.join(","));
}
