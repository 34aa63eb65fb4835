/**
 * The geometry behind exact covariances of polygons: the plane cut into tiles, and in each tile the quadrature nodes on
 * the boundaries that come near it. Work and memory grow with the length of the boundaries, not with the map's area.
 * All coordinates here are in lengthscales.
 */
import { gaussLegendre } from "../../math/gauss.ts";
import { logGamma } from "../../math/special.ts";
import { bounds, clip, forEachEdge, perimeter, type Rings, signedArea } from "../../regions/rings.ts";

/** A shape, or what is left of it near a tile. A point has no rings. */
export interface Outline {
  index: number;
  /** 1 if the shape is in the first list, 2 if in the second, 3 if the lists are one. */
  side: number;
  isPolygon: boolean;
  rings?: Rings;
  low: number[];
  high: number[];
  /** The whole shape's area. */
  area: number;
}

/**
 * A shape's mean of g(x − u) g(y − v) is a sum of terms weight × f_a(x − u) f_b(y − v), where f₁ = g, and f₀ is its
 * antiderivative. `terms` holds x, y, weight, a and b for each.
 */
export interface Member extends Pick<Outline, "index" | "side" | "low" | "high" | "area"> {
  terms: number[];
}

export interface Tile {
  low: number[];
  high: number[];
  members: Member[];
  /** Every member covers the tile and its surroundings, so the tile may be of any size. */
  covered: boolean;
}

export interface Resolution {
  /** The distance beyond which g counts as zero. */
  reach: number;
  /** The error allowed per unit of boundary. */
  tolerance: number;
  /** The shortest lengthscale that the nodes must serve. */
  finest: number;
}

/** The longest side of a tile that holds a boundary. */
const LEAF = 20;
/** Longer edges are cut into panels. */
const PANEL = 5;

/** The log of Gauss's error for exp(−t²) with n nodes, per unit length and less the factor length²ⁿ. */
const LOG_ERROR = Array.from(
  { length: 40 },
  (_, n) => 3 * logGamma(n + 1) - Math.log(2 * n + 1) - 2 * logGamma(2 * n + 1),
);

/** By Green's theorem, ∫∫ g(x − u) g(y − v) dx dy = ∮ f₀(x − u) g(y − v) dy. */
function boundaryTerms(rings: Rings, area: number, { tolerance, finest }: Resolution): number[] {
  // Opposite sides of a small or thin shape nearly cancel, so each needs more digits.
  const allowed = Math.log(Math.max(1e-17, tolerance * Math.min(1, area / perimeter(rings)))), terms: number[] = [];
  forEachEdge(rings, (x0, y0, x1, y1) => {
    const dx = x1 - x0, dy = y1 - y0;
    if (dy === 0) return;
    if (dx === 0 && Math.abs(dy) > 1) return void terms.push(x0, y1, 1 / area, 0, 0, x0, y0, -1 / area, 0, 0);
    const length = Math.sqrt(dx * dx + dy * dy) / finest, panels = Math.ceil(length / PANEL);
    let order = 1;
    for (const power = 2 * Math.log(length / panels); LOG_ERROR[order] + order * power > allowed;) order++;
    const { nodes, weights } = gaussLegendre(order);
    for (let panel = 0; panel < panels; panel++) {
      for (let n = 0; n < order; n++) {
        const t = (panel + nodes[n]) / panels;
        terms.push(x0 + t * dx, y0 + t * dy, weights[n] * dy / panels / area, 0, 1);
      }
    }
  });
  return terms;
}

/** The part of an outline that lies in a rectangle. */
function within(outline: Outline, low: number[], high: number[]): Outline | undefined {
  if (low.some((_, k) => outline.low[k] > high[k] || outline.high[k] < low[k])) return undefined;
  let rings = outline.rings;
  for (let k = 0; rings && k < 2; k++) {
    if (outline.high[k] > high[k]) rings = clip(rings, k, high[k], 1);
    if (outline.low[k] < low[k]) rings = clip(rings, k, low[k], -1);
  }
  if (!rings || rings === outline.rings) return outline;
  return signedArea(rings) > 1e-14 * Math.min(1, outline.area) ? { ...outline, rings, ...bounds(rings) } : undefined;
}

/** The tiles in which a polygon meets a shape of the other list, by halving the rectangle from `low` to `high`. */
export function* tiles(
  all: readonly Outline[],
  resolution: Resolution,
  low = [-Infinity, -Infinity],
  high = [Infinity, Infinity],
): Generator<Tile> {
  const { reach } = resolution, outerLow = low.map((v) => v - reach), outerHigh = high.map((v) => v + reach);
  const outlines = all.flatMap((outline) => within(outline, outerLow, outerHigh) ?? []);
  // The rectangle shrinks to where all three are within reach: the first list, the second, and a polygon.
  for (const group of [(o: Outline) => o.side & 1, (o: Outline) => o.side & 2, (o: Outline) => o.isPolygon]) {
    const chosen = outlines.filter(group);
    low = low.map((v, k) => Math.max(v, chosen.reduce((least, o) => Math.min(least, o.low[k]), Infinity) - reach));
    high = high.map((v, k) => Math.min(v, chosen.reduce((most, o) => Math.max(most, o.high[k]), -Infinity) + reach));
  }
  if (low[0] >= high[0] || low[1] >= high[1]) return;
  const whole = (1 - 1e-12) * (outerHigh[0] - outerLow[0]) * (outerHigh[1] - outerLow[1]);
  const covered = outlines.every(({ rings }) => rings && signedArea(rings) >= whole);
  const axis = high[0] - low[0] > high[1] - low[1] ? 0 : 1;
  if (covered || high[axis] - low[axis] <= LEAF) {
    const members = outlines.map(({ rings, ...outline }) => ({
      ...outline,
      terms: covered ? [] : rings ? boundaryTerms(rings, outline.area, resolution) : [...outline.low, 1, 1, 1],
    }));
    yield { low, high, members, covered };
    return;
  }
  const middle = (low[axis] + high[axis]) / 2;
  yield* tiles(outlines, resolution, low, high.with(axis, middle));
  yield* tiles(outlines, resolution, low.with(axis, middle), high);
}
