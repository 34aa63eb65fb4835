/**
 * Exact EQ covariances in the plane. In lengthscales, exp(−|x − y|²/2) = (2/π) ∫ g(x − z) g(y − z) dz with
 * g(t) = exp(−|t|²), and the trapezoid rule on a lattice of step h gives that integral to exp(−π²/2h²). So each shape is
 * a vector, its mean of g around every lattice node, and covariances are dot products: positive definite by construction.
 */
import { InputError } from "../../base/errors.ts";
import { decayInPlace, erfcxInPlace, gram, Matrix, multiply } from "../../linalg/mod.ts";
import { cornersOf, type Shapes } from "../../regions/design.ts";
import { perimeter, rectangle, signedArea } from "../../regions/rings.ts";
import { type Member, type Outline, type Resolution, type Tile, tiles } from "./tiles.ts";

const HALF_SQRT_PI = Math.sqrt(Math.PI) / 2;
/** The longest total boundary, in lengthscales: a few minutes of work. */
const MOST_BOUNDARY = 2e7;

export interface Accuracy extends Resolution {
  /** The lattice's step, in lengthscales. */
  step: number;
}

/** Lays out the shapes that `chosen` accepts, for lengthscales from `accuracy.finest` × `scale` up to `scale`. */
export function layOut(
  [a, b]: [Shapes, Shapes],
  scale: readonly number[],
  accuracy: Accuracy,
  chosen: (shapes: Shapes, index: number) => boolean = () => true,
): Generator<Tile> {
  const origin = cornersOf(b, 0).low,
    scaled = (value: number, p: number): number => (value - origin[p & 1]) / scale[p & 1];
  const outlines: Outline[] = [];
  let boundary = 0;
  for (const [shapes, side] of a === b ? [[a, 3]] as const : [[a, 1], [b, 2]] as const) {
    for (let index = 0; index < shapes.count; index++) {
      if (!chosen(shapes, index)) continue;
      const corners = cornersOf(shapes, index), low = corners.low.map(scaled), high = corners.high.map(scaled);
      const own = shapes.rings?.[index]?.map((ring) => ring.map(scaled));
      const rings = own ?? (high[0] > low[0] && high[1] > low[1] ? rectangle(low, high) : undefined);
      boundary += own ? perimeter(own) : 0;
      outlines.push({ index, side, isPolygon: !!own, rings, low, high, area: rings ? signedArea(rings) : 0 });
    }
  }
  if (boundary > MOST_BOUNDARY) {
    throw new InputError(
      `The polygons' boundaries are ${boundary.toExponential(1)} lengthscales long, and the limit is ` +
        `${MOST_BOUNDARY.toExponential(0)}. Check the lengthscale's units, or use white() for so short a range.`,
    );
  }
  return tiles(outlines, accuracy);
}

/**
 * One row per term of f_order(position − node) along an axis, where f₀ is the antiderivative of g, f₁ = g and f₂ = g′.
 * The second result, on request, has every order raised by one.
 */
function factors(terms: number[], axis: number, stretch: number, nodes: Float64Array, slopes: boolean): Matrix[] {
  const count = terms.length / 5, width = nodes.length, size = count * width;
  const g = new Float64Array(size), f = new Float64Array(size), next = new Float64Array(slopes ? size : 0);
  for (let n = 0, p = 0; n < count; n++) {
    for (let k = 0, x = terms[5 * n + axis] * stretch; k < width; k++, p++) {
      g[p] = (f[p] = Math.abs(x - nodes[k])) * f[p];
    }
  }
  decayInPlace(g);
  erfcxInPlace(f);
  for (let n = 0, p = 0; n < count; n++) {
    const order = terms[5 * n + 3 + axis], x = terms[5 * n + axis] * stretch;
    // Integrating along an axis brings in that axis's stretch, which the weights do not know.
    const weight = (axis ? terms[5 * n + 2] : 1) / (order ? 1 : stretch);
    for (let k = 0; k < width; k++, p++) {
      const t = x - nodes[k], tail = f[p] * g[p];
      f[p] = weight * (order ? g[p] : HALF_SQRT_PI * (t < 0 ? tail : 2 - tail));
      if (slopes) next[p] = weight * (order ? -2 * t * g[p] : g[p]);
    }
  }
  return (slopes ? [f, next] : [f]).map((data) => new Matrix(count, width, data));
}

/** Each member's vector over a tile's nodes, as a row. With `slopes`, also its derivatives along the two axes. */
function features(
  members: Member[],
  nodes: Float64Array[],
  stretch: number[],
  reach: number,
  slopes: boolean,
): Matrix[] {
  const height = nodes[1].length;
  const results = Array.from({ length: slopes ? 3 : 1 }, () => new Matrix(members.length, nodes[0].length * height));
  members.forEach(({ terms, low, high }, m) => {
    const from = nodes.map((z, k) => z.findIndex((node) => node >= low[k] * stretch[k] - reach));
    const to = nodes.map((z, k) => z.findLastIndex((node) => node <= high[k] * stretch[k] + reach) + 1);
    if (from.some((first, k) => first < 0 || first >= to[k])) return;
    const [x, y] = nodes.map((z, k) => factors(terms, k, stretch[k], z.subarray(from[k], to[k]), slopes));
    results.forEach(({ data, columns }, r) => {
      const patch = multiply(x[r === 1 ? 1 : 0], y[r === 2 ? 1 : 0], { transposeA: true });
      for (let i = 0; i < patch.rows; i++) data.set(patch.row(i), m * columns + (from[0] + i) * height + from[1]);
    });
  });
  return results;
}

/**
 * The covariances of the means over two lists of shapes, right for every pair that includes a polygon. `stretch` is the
 * layout's scale over the lengthscale. With `slopes`, their derivatives by each log lengthscale follow.
 */
export function integrate(
  [a, b]: [Shapes, Shapes],
  layout: Iterable<Tile>,
  { stretch, accuracy: { step, reach }, slopes }: { stretch: number[]; accuracy: Accuracy; slopes: boolean },
): Matrix[] {
  const results = Array.from({ length: slopes ? 3 : 1 }, () => new Matrix(a.count, b.count));
  for (const { low, high, members, covered } of layout) {
    const [first, last] = [low, high].map((corner) => corner.map((v, k) => Math.ceil(v * stretch[k] / step)));
    const left = members.filter(({ side }) => side & 1), right = members.filter(({ side }) => side & 2);
    let blocks: Matrix[];
    if (covered) {
      const mass = (last[0] - first[0]) * (last[1] - first[1]) * (Math.PI / (stretch[0] * stretch[1])) ** 2;
      blocks = [Matrix.of(left.length, right.length, (i, j) => mass / (left[i].area * right[j].area))];
    } else {
      const nodes = first.map((from, k) => new Float64Array(last[k] - from).map((_, i) => (from + i) * step));
      const vectors = features(left, nodes, stretch, reach, slopes);
      blocks = a === b
        ? vectors.map((f) => gram(f))
        : features(right, nodes, stretch, reach, slopes).map((f, r) => multiply(vectors[r], f, { transposeB: true }));
    }
    const columns = Int32Array.from(right, ({ index }) => index), factor = 2 / Math.PI * step * step;
    blocks.forEach(({ data }, r) =>
      left.forEach(({ index }, i) => {
        const row = results[r].row(index);
        for (let j = 0, p = i * columns.length; j < columns.length; j++) row[columns[j]] += factor * data[p + j];
      })
    );
  }
  // The derivative by a log lengthscale is z²k = k + k″, and k″ is minus the product of the vectors' derivatives.
  for (const { data } of results.slice(1)) data.forEach((value, p) => data[p] = results[0].data[p] - value);
  return results;
}
