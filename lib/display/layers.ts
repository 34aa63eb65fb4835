/** The kinds of layer that `chart` draws. */
import type { Colour, Scale } from "./palette.ts";

/** Numbers to draw. `null` leaves a gap. */
type Values = ArrayLike<number | null>;

/** Places along an axis: numbers, or the names of categories. */
type Places = ArrayLike<number | string | null>;

interface Common {
  /** By default, each name takes the next free colour. */
  colour?: Colour;
  /** `false` keeps the layer out of the legend, or hides its colour bar. */
  legend?: boolean;
}

interface Named extends Common {
  /** The legend entry, or the title of the colour bar. Layers of one name share a colour and an entry. */
  name: string;
}

interface Stroked extends Named {
  /** `true` is "dash". */
  dash?: boolean | "solid" | "dash" | "dot" | "dashdot";
  /** The edges of a band around the line. */
  lower?: Values;
  upper?: Values;
  /** What the band is, for the legend: "95% interval". */
  band?: string;
}

interface Binned {
  from: ArrayLike<number>;
  to: ArrayLike<number>;
  height: Values;
}

/** A layer whose values are shown as colours. */
export interface Scaled extends Named {
  /** "viridis" unless told. "diverging" is centred on zero. */
  scale?: Scale;
  /** The values at the ends of the colour bar. Give several maps the same range to compare them. */
  range?: readonly [number, number];
  /** The names of the values 0, 1, 2…, if those are classes. Each gets one flat colour. */
  classes?: readonly string[];
}

/** A curve, with an optional band. */
export interface LineLayer extends Stroked {
  kind: "line";
  x: Places;
  y: Values;
  markers?: boolean;
}

/** Markers. Error bars reach the given distance to each side. */
export interface PointsLayer extends Named {
  kind: "points";
  x: Places;
  y: Places;
  errorX?: number | Values;
  errorY?: number | Values;
  /** The diameter in pixels. */
  size?: number | ArrayLike<number>;
  /** "circle", "square", "diamond", "cross", "x", "star", "triangle-up" or "triangle-down", each also with "-open". */
  symbol?: string;
}

/** Rectangles that stand on zero, and may overlap. */
export interface BinsLayer extends Named, Binned {
  kind: "bins";
  error?: number | Values;
}

/** A level for each bin, joined where bins touch, with an optional band. */
export interface StepsLayer extends Stroked, Binned {
  kind: "steps";
}

/** Bars. Several layers stand side by side. */
export interface BarsLayer extends Named {
  kind: "bars";
  x: Places;
  y: Values;
  error?: number | Values;
}

/** A box plot for each category, where `x[i]` is the category of `y[i]`. */
export interface BoxesLayer extends Named {
  kind: "boxes";
  x: Places;
  y: Values;
}

/** A grid, where `z[j][i]` lies at `x[i]`, `y[j]`. Each axis gives centres, categories, or edges (one more). */
export interface HeatmapLayer extends Scaled {
  kind: "heatmap";
  x: Places;
  y: Places;
  z: ArrayLike<Values>;
}

/** Polygons, coloured by `values` or else outlined. */
export interface ShapesLayer extends Scaled {
  kind: "shapes";
  /** For each feature, its outer rings and holes, in any order and direction. A ring is a list of [x, y]. */
  rings: ArrayLike<ArrayLike<ArrayLike<ArrayLike<number>>>>;
  values?: Values;
}

/** One label, or several, each centred on its place. */
export interface TextLayer extends Common {
  kind: "text";
  name?: string;
  x: number | string | Places;
  y: number | string | Places;
  text: string | readonly string[];
}

/** One thing drawn in a chart. */
export type Layer =
  | LineLayer
  | PointsLayer
  | BinsLayer
  | StepsLayer
  | BarsLayer
  | BoxesLayer
  | HeatmapLayer
  | ShapesLayer
  | TextLayer;
