/**
 * A stationary kernel averaged over points and intervals of one axis: equations 2 to 5 of Smith, Lawrence and Álvarez,
 * "Gaussian Process Regression for Binned Data", for any profile.
 *
 * Their g is written T₁(0)|z| + T₂(|z|). The second difference of the first term is the length of the overlap, and the
 * second term decays, so distant bins lose no digits. By a change of scale, the derivative by the log lengthscale is
 * the same integral of −z k′, whose tails are z k + T₁ and 2T₂ + z T₁.
 */
import { extent } from "../../math/statistics.ts";
import type { Axis } from "../../regions/design.ts";
import type { Rows } from "../kernel.ts";
import { seriesRows } from "./fourier.ts";
import { flushPairs, queuePair } from "./narrow.ts";
import { EQ, FAR, type Profile, Samples } from "./profiles.ts";
import { edgesOf, tabulated } from "./sharing.ts";

/** The closed form loses digits as the product of the scaled widths falls. Here its error reaches 1e-12. */
const NARROW = 1e-3;

/** How much of a width counts against cancellation. A point takes no difference, so it loses nothing. */
function safety(width: number): number {
  return width > 0 && width < 1 ? width : 1;
}

function direct(profile: Profile, lengthscale: number, a: Axis, b: Axis): Rows {
  const rate = profile.rate / lengthscale, { half } = profile, edges = edgesOf(b), { positions } = edges;
  const widths = b.low.map((low, j) => (b.high[j] - low) * rate), anyPoint = widths.includes(0);
  let fromLow = new Samples(positions.length), fromHigh = new Samples(positions.length);
  // A row's upper edge is often the next row's lower one.
  let keptEdge = NaN, keptCount = 0;

  function sample(samples: Samples, edge: number, count: number, tails: boolean): void {
    for (let e = 0, { z } = samples; e < count; e++) z[e] = Math.min(Math.abs(positions[e] - edge) * rate, FAR);
    profile.evaluate(samples, count, tails);
  }

  /** Writes the mean of k between a point and an interval, from the samples at the interval's two ends. */
  function pointInterval(
    p: Samples,
    e: number,
    signP: number,
    q: Samples,
    f: number,
    signQ: number,
    width: number,
    j: number,
    values: Float64Array,
    slope?: Float64Array,
  ): void {
    values[j] = ((signQ - signP) * half + signP * p.tail[e] - signQ * q.tail[f]) / width;
    if (slope) slope[j] = values[j] + (signP * p.z[e] * p.value[e] - signQ * q.z[f] * q.value[f]) / width;
  }

  return (i, count, values, slopes) => {
    const s = a.low[i], t = a.high[i], width = (t - s) * rate, slope = slopes?.[0], limit = NARROW / safety(width);
    if (anyPoint || safety(edges.widest * rate) >= limit) {
      const needed = edges.used[count], ahead = edges.used[Math.min(count + 1, widths.length)];
      if (s === keptEdge && needed <= keptCount) [fromLow, fromHigh] = [fromHigh, fromLow];
      else sample(fromLow, s, needed, width > 0 || edges.widest > 0);
      if (width > 0) sample(fromHigh, t, keptCount = ahead, true);
      keptEdge = width > 0 ? t : NaN;
    }
    const p = fromLow, q = fromHigh;
    for (let j = 0; j < count; j++) {
      const u = b.low[j], v = b.high[j], e = edges.low[j], f = edges.high[j], other = widths[j];
      if (safety(other) < limit) {
        values[j] = 0;
        if (slope) slope[j] = 0;
        if (queuePair(j, (s - v) * rate, width, other)) flushPairs(profile, values, slope);
      } else if (width > 0 && other > 0) {
        const overlap = 2 * half * rate * Math.max(0, Math.min(t, v) - Math.max(s, u)), scale = 1 / (width * other);
        const second = q.tail2[e] + p.tail2[f] - q.tail2[f] - p.tail2[e];
        values[j] = (overlap + second) * scale;
        if (!slope) continue;
        const moment = q.z[e] * q.tail[e] + p.z[f] * p.tail[f] - q.z[f] * q.tail[f] - p.z[e] * p.tail[e];
        slope[j] = (overlap + 2 * second + moment) * scale;
      } else if (width > 0) pointInterval(p, e, Math.sign(s - u), q, e, Math.sign(t - u), width, j, values, slope);
      else if (other > 0) pointInterval(p, e, Math.sign(u - s), p, f, Math.sign(v - s), other, j, values, slope);
      else {
        values[j] = p.value[e];
        if (slope) slope[j] = p.slope[e];
      }
    }
    flushPairs(profile, values, slope);
  };
}

/** Past this many lengthscales, or their inverse in frequency, the EQ kernel and its slope are below 1e-16. */
const REACH = 9.1;
/** The series pays from this many intervals on each side, and may hold this many numbers. */
const MANY = 64, MOST_WAVES = 2 ** 21;
/** The special functions for one pair of edges cost as much as this many terms of the series. */
const TERMS_PER_PAIR = 60;

/**
 * EQ as a cosine series, where that is quicker. Copies of the kernel that lie a period apart sum to a series with Gaussian
 * weights (Poisson's formula), and with a period beyond the intervals' range the other copies are never felt.
 */
function bySeries(lengthscale: number, a: Axis, b: Axis): Rows | undefined {
  if (Math.min(a.low.length, b.low.length) < MANY) return undefined;
  const [from, to] = extent([a.low, a.high, b.low, b.high].flatMap((ends) => extent(ends)));
  const period = to - from + REACH * lengthscale, step = 2 * Math.PI * lengthscale / period;
  const terms = Math.ceil(REACH / step),
    edgesEach = (axis: Axis): number => edgesOf(axis).positions.length / axis.low.length;
  if (!(terms < TERMS_PER_PAIR * edgesEach(a) * edgesEach(b)) || 2 * terms * b.low.length > MOST_WAVES) {
    return undefined;
  }
  const weights = new Float64Array(terms)
    .map((_, h) => (h ? 2 : 1) * step / Math.sqrt(2 * Math.PI) * Math.exp(-((h * step) ** 2) / 2));
  return seriesRows({ weights, slopes: weights.map((weight, h) => weight * (1 - (h * step) ** 2)) }, period, a, b);
}

/** Rows of unit variance along one axis, with one slope: that by the log lengthscale. */
export function intervalRows(profile: Profile, lengthscale: number, a: Axis, b: Axis): Rows {
  return tabulated(
    a,
    b,
    1,
    (a, b) => (profile === EQ && bySeries(lengthscale, a, b)) || direct(profile, lengthscale, a, b),
  );
}
