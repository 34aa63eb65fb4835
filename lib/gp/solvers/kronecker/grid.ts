/** Finds the grid that some observations lie on, in whatever order they come. */
import { distinctOf } from "../../../kernels/axis/sharing.ts";
import { range } from "../../../kernels/rows.ts";
import { pick } from "../../../linalg/mod.ts";
import { type Axis, boxDesign, type Design, sliceDesign } from "../../../regions/design.ts";
import { flatten, outer, product } from "./tensor.ts";

/** The most bins along one axis, whose eigenvectors then take a minute, and the most cells in all. */
export const LONGEST_AXIS = 4000, MOST_CELLS = 2e7;
/** Ratios that agree this closely differ by the rounding of the bins' edges. */
const SAME = 1e-9;

/** The distinct bins along each axis, in order, and each observation's cell. */
export interface Layout {
  bins: Axis[];
  sizes: number[];
  cells: Int32Array;
  /** The cells that have no observation. */
  missing: Int32Array;
}

/** Observation i is `scale[i]` times its cell of a grid on which every cell has the same noise. */
export interface Grid extends Layout {
  axes: Design[];
  scale: Float64Array;
}

function sortedBins(all: Axis): { bins: Axis; index: Int32Array } {
  // A copy, so that what distinctOf remembers is not kept as long as the data.
  const { axis: { low, high }, index } = distinctOf({ ...all }), rank = new Int32Array(low.length);
  const order = range(low.length).sort((i, j) => low[i] - low[j] || high[i] - high[j]);
  order.forEach((bin, place) => rank[bin] = place);
  for (let i = 0; i < index.length; i++) index[i] = rank[index[i]];
  return { bins: { low: pick(low, order), high: pick(high, order) }, index };
}

/** Undefined unless each observation is a cell of its own, in a grid that they fill to a twentieth at least. */
export function layoutOf(design: Design): Layout | undefined {
  const { size, shapes } = design;
  if (shapes.rings || shapes.count > size) return undefined;
  // Scattered data show themselves early, before much is spent on them.
  for (const part of size > 4 * LONGEST_AXIS ? [sliceDesign(design, 0, 2 * LONGEST_AXIS)] : []) {
    if (part.shapes.axes.some((axis) => distinctOf(axis).axis.low.length > LONGEST_AXIS)) return undefined;
  }
  const found = shapes.axes.map(sortedBins), sizes = found.map(({ bins }) => bins.low.length), count = product(sizes);
  if (Math.max(...sizes) > LONGEST_AXIS || count > Math.min(MOST_CELLS, 20 * size)) return undefined;
  const cells = flatten(found.map(({ index }) => index), sizes), seen = new Uint8Array(count);
  for (let i = 0; i < size; i++) if (seen[cells[i]]++) return undefined;
  const missing = new Int32Array(count - size);
  for (let cell = 0, m = 0; cell < count; cell++) if (!seen[cell]) missing[m++] = cell;
  return { bins: found.map(({ bins }) => bins), sizes, cells, missing };
}

/** If `table` is a product across axes, its factor along axis k, up to a constant. A zero marks a missing cell. */
function factorAlong(table: Float64Array, sizes: readonly number[], k: number): Float64Array {
  const size = sizes[k], step = product(sizes.slice(k + 1)), factor = new Float64Array(size);
  const lineStart = (line: number): number => Math.floor(line / step) * step * size + line % step;
  // Each bin is compared with a known one, along any line of cells that has both.
  const known = [0];
  factor[0] = 1;
  for (const from of known) {
    for (let line = 0; line < table.length / size && known.length < size; line++) {
      const start = lineStart(line), here = table[start + from * step];
      for (let to = 0; here && to < size; to++) {
        if (factor[to] || !table[start + to * step]) continue;
        factor[to] = factor[from] * table[start + to * step] / here;
        known.push(to);
      }
    }
  }
  return factor.map((value) => value || 1);
}

/**
 * Undefined unless the parts of the noise are multiples of one product across axes. That covers one variance for all
 * totals or for all means, however uneven the bins.
 */
export function gridOf(layout: Layout, { weight }: Design, noises: readonly Float64Array[]): Grid | undefined {
  const { bins, sizes, cells } = layout, parts = noises.filter((part) => part.some((value) => value > 0));
  const table = new Float64Array(product(sizes));
  for (let i = 0; i < cells.length; i++) table[cells[i]] = parts.length ? Math.sqrt(parts[0][i]) / weight[i] : 1;
  const spreads = sizes.map((_, k) => factorAlong(table, sizes, k)), scale = pick(outer(spreads), cells);
  for (let i = 0; i < cells.length; i++) scale[i] *= weight[i];
  for (const part of parts) {
    const level = part[0] / scale[0] ** 2;
    for (let i = 0; i < cells.length; i++) {
      if (!(Math.abs(part[i] / scale[i] ** 2 - level) <= SAME * level)) return undefined;
    }
  }
  return { ...layout, scale, axes: bins.map((axis, k) => boxDesign([axis], spreads[k].map((spread) => 1 / spread))) };
}

/**
 * The observations in a smaller grid of about `size` of them. Along each axis, most of its bins are neighbours, which
 * show short lengthscales, and the rest are spread over the whole, for the long ones.
 */
export function subgrid({ sizes, cells }: Layout, size: number): number[] {
  const middle = cells.toSorted()[cells.length >> 1], masks: Float64Array[] = [];
  let share = size / cells.length;
  // Short axes go first, and keep what they cannot spare.
  range(sizes.length).sort((j, k) => sizes[j] - sizes[k]).forEach((k, done) => {
    const all = sizes[k], kept = Math.min(all, Math.max(4, Math.round(all * share ** (1 / (sizes.length - done)))));
    const far = Math.floor(kept / 4), near = kept - far;
    const centre = k ? all / 2 : Math.floor(middle / product(sizes.slice(1)));
    const from = Math.max(0, Math.min(all - near, Math.round(centre - near / 2)));
    masks[k] = new Float64Array(all).fill(1, from, from + near);
    for (let j = 0; j < far; j++) {
      const bin = Math.floor((j + 0.5) * (all - near) / far);
      masks[k][bin < from ? bin : bin + near] = 1;
    }
    share *= all / kept;
  });
  const mask = outer(masks), chosen: number[] = [];
  for (let i = 0; i < cells.length; i++) if (mask[cells[i]]) chosen.push(i);
  return chosen;
}
