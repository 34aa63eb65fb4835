/**
 * Plane geometry on rings. A ring is x₀, y₀, x₁, y₁, … without its closing vertex. Outer rings run anticlockwise and
 * holes clockwise, so a set of rings encloses the points that it winds round once.
 */

export type Rings = readonly Float64Array[];

/** Calls `visit` with the two ends of every edge. */
export function forEachEdge(rings: Rings, visit: (x0: number, y0: number, x1: number, y1: number) => void): void {
  for (const ring of rings) {
    for (let to = 0, from = ring.length - 2; to < ring.length; from = to, to += 2) {
      visit(ring[from], ring[from + 1], ring[to], ring[to + 1]);
    }
  }
}

/** The enclosed area, negative for a clockwise ring. */
export function signedArea(rings: Rings): number {
  // Measured from a vertex, since map coordinates can be a million times a polygon's size.
  const origin = rings[0]?.[0];
  let twice = 0;
  forEachEdge(rings, (x0, y0, x1, y1) => twice += ((x0 - origin) + (x1 - origin)) * (y1 - y0));
  return twice / 2;
}

export function perimeter(rings: Rings): number {
  let length = 0;
  forEachEdge(rings, (x0, y0, x1, y1) => length += Math.sqrt((x1 - x0) ** 2 + (y1 - y0) ** 2));
  return length;
}

/** The corners of the bounding box. */
export function bounds(rings: Rings): { low: number[]; high: number[] } {
  const low = [Infinity, Infinity], high = [-Infinity, -Infinity];
  for (const ring of rings) {
    for (let p = 0; p < ring.length; p++) {
      if (ring[p] < low[p & 1]) low[p & 1] = ring[p];
      if (ring[p] > high[p & 1]) high[p & 1] = ring[p];
    }
  }
  return { low, high };
}

export function rectangle(low: ArrayLike<number>, high: ArrayLike<number>): Rings {
  return [Float64Array.of(low[0], low[1], high[0], low[1], high[0], high[1], low[0], high[1])];
}

export function contains(rings: Rings, x: number, y: number): boolean {
  let winding = 0;
  forEachEdge(rings, (x0, y0, x1, y1) => {
    if ((y0 <= y) !== (y1 <= y) && x0 + (y - y0) / (y1 - y0) * (x1 - x0) > x) winding += y1 > y0 ? 1 : -1;
  });
  return winding > 0;
}

/**
 * What lies below `limit` on one axis, or above it if `side` is −1 (Sutherland and Hodgman, 1974). Parts that the cut
 * separates stay joined by edges that enclose nothing, which no integral notices.
 */
export function clip(rings: Rings, axis: number, limit: number, side: 1 | -1): Rings {
  const result: Float64Array[] = [];
  for (const ring of rings) {
    const kept: number[] = [];
    for (let to = 0, from = ring.length - 2; to < ring.length; from = to, to += 2) {
      const before = side * (ring[from + axis] - limit), after = side * (ring[to + axis] - limit);
      if (before * after < 0) {
        const other = ring[from + 1 - axis] + before / (before - after) * (ring[to + 1 - axis] - ring[from + 1 - axis]);
        kept.push(axis ? other : limit, axis ? limit : other);
      }
      if (after <= 0) kept.push(ring[to], ring[to + 1]);
    }
    if (kept.length >= 6) result.push(new Float64Array(kept));
  }
  return result;
}

/** An edge that is not vertical, from its left end. `sign` is 1 on top of the polygon and −1 underneath. */
interface Span {
  left: number;
  right: number;
  y: number;
  slope: number;
  sign: number;
}

/**
 * The area that two sets of rings share: the integral of the product of their winding numbers. Each is a signed sum of
 * the areas under its edges, and two edges share the area under the lower. No decision about topology is made, so
 * coincident boundaries cannot mislead it.
 */
export function overlapArea(a: Rings, b: Rings): number {
  const [boxA, boxB] = [bounds(a), bounds(b)];
  const low = boxA.low.map((v, k) => Math.max(v, boxB.low[k])),
    high = boxA.high.map((v, k) => Math.min(v, boxB.high[k]));
  if (low[0] >= high[0] || low[1] >= high[1]) return 0;
  const [first, second] = [a, b].map((rings) => {
    const spans: Span[] = [];
    forEachEdge(rings, (x0, y0, x1, y1) => {
      const left = Math.min(x0, x1), right = Math.max(x0, x1);
      if (left === right || right <= low[0] || left >= high[0]) return;
      spans.push({
        left,
        right,
        y: (x0 < x1 ? y0 : y1) - low[1],
        slope: (y1 - y0) / (x1 - x0),
        sign: x0 > x1 ? 1 : -1,
      });
    });
    return spans.sort((p, q) => p.left - q.left);
  });
  let area = 0;
  // Each pair is met once: from whichever edge starts first.
  for (let i = 0, j = 0; i < first.length && j < second.length;) {
    const [span, others, start] = first[i].left <= second[j].left ? [first[i++], second, j] : [second[j++], first, i];
    for (let k = start; k < others.length && others[k].left < span.right; k++) area += underBoth(span, others[k]);
  }
  return area;
}

/** The signed area under the lower of two edges, of which `q` starts later. min(p, q) = (p + q − |p − q|)/2. */
function underBoth(p: Span, q: Span): number {
  const width = Math.min(p.right, q.right) - q.left, p0 = p.y + p.slope * (q.left - p.left);
  const d0 = p0 - q.y, d1 = d0 + (p.slope - q.slope) * width;
  const apart = d0 * d1 >= 0 ? Math.abs(d0 + d1) / 2 : (d0 * d0 + d1 * d1) / (2 * Math.abs(d0 - d1));
  return p.sign * q.sign * width * (p0 + q.y + (p.slope + q.slope) * width / 2 - apart) / 2;
}
