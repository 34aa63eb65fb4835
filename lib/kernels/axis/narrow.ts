/**
 * Covariances where an interval is narrow beside the lengthscale. The closed form is a second difference, which then
 * cancels: at widths of 1e-7 lengthscales it has two correct digits. Here the mean of k over two intervals is instead
 * ∫ k(r) p(r) dr, where p is the trapezoidal density of the difference r of two uniform points.
 */
import { gaussLegendre } from "../../math/gauss.ts";
import { FAR, type Profile, Samples } from "./profiles.ts";

/** Up to this sum of widths, a three-point rule for p is exact to 1e-12 where k is smooth. */
const TINY = 0.07;
/** Up to this length, a piece of p is integrated by quadrature, and beyond it in closed form. */
const SHORT = 0.1;
const RULE = gaussLegendre(4);
/** The most terms of one pair: three pieces, one of them split at r = 0. */
const PER_PAIR = 4 * RULE.nodes.length;
const CAPACITY = 1024;

// One queue serves every caller, since a row is finished before the next begins.
const samples = new Samples(CAPACITY), columns = new Int32Array(CAPACITY);
const byValue = new Float64Array(CAPACITY), byTail = new Float64Array(CAPACITY), byTail2 = new Float64Array(CAPACITY);
let size = 0, tails = false;

/** Queues value × k(z) + tail × T₁(z) + tail2 × T₂(z) for column j. */
function term(j: number, z: number, value: number, tail: number, tail2: number): void {
  columns[size] = j;
  samples.z[size] = Math.min(Math.abs(z), FAR);
  byValue[size] = value;
  byTail[size] = tail;
  byTail2[size++] = tail2;
}

/** Queues the integral of k times a density that runs linearly from `first` to `last`. */
function piece(j: number, start: number, length: number, first: number, last: number): void {
  if (length <= 0) return;
  const end = start + length;
  if (start < 0 && end > 0) {
    // Matérn kernels have a kink at zero.
    const middle = first - (last - first) * start / length;
    piece(j, 0, -start, middle, first);
    piece(j, 0, end, middle, last);
  } else if (start < 0) piece(j, -end, length, last, first);
  else if (length < SHORT) {
    for (let n = 0; n < RULE.nodes.length; n++) {
      const t = RULE.nodes[n];
      term(j, start + t * length, RULE.weights[n] * length * (first + t * (last - first)), 0, 0);
    }
  } else {
    tails = true;
    term(j, start, 0, first, (last - first) / length);
    term(j, end, 0, -last, (first - last) / length);
  }
}

/** Queues the pair for column j. `start` is the least difference of two points. Returns true when the queue is full. */
export function queuePair(j: number, start: number, widthA: number, widthB: number): boolean {
  const short = Math.min(widthA, widthB), long = Math.max(widthA, widthB), span = short + long;
  if (long === 0) term(j, start, 1, 0, 0);
  else if (span < TINY && (start >= 0 || start + span <= 0)) {
    // Gauss's rule for p, from its second and fourth moments in units of the longer width.
    const ratio = (short / long) ** 2, second = (1 + ratio) / 12, fourth = (1 + ratio * ratio) / 80 + ratio / 24;
    const centre = start + span / 2, offset = long * Math.sqrt(fourth / second), side = second * second / (2 * fourth);
    term(j, centre - offset, side, 0, 0);
    term(j, centre, 1 - 2 * side, 0, 0);
    term(j, centre + offset, side, 0, 0);
  } else {
    piece(j, start, short, 0, 1 / long);
    piece(j, start + short, long - short, 1 / long, 1 / long);
    piece(j, start + long, short, 1 / long, 0);
  }
  return size > CAPACITY - PER_PAIR;
}

/** Adds the queued terms to their columns, and empties the queue. */
export function flushPairs(profile: Profile, values: Float64Array, slopes?: Float64Array): void {
  if (size === 0) return;
  profile.evaluate(samples, size, tails);
  const { z, value, slope, tail, tail2 } = samples;
  for (let n = 0; n < size; n++) {
    const j = columns[n];
    values[j] += byValue[n] * value[n];
    if (slopes) slopes[j] += byValue[n] * slope[n];
    if (!tails) continue;
    values[j] += byTail[n] * tail[n] + byTail2[n] * tail2[n];
    if (slopes) slopes[j] += byTail[n] * (z[n] * value[n] + tail[n]) + byTail2[n] * (2 * tail2[n] + z[n] * tail[n]);
  }
  size = 0;
  tails = false;
}
