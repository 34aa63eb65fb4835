/** Decides whether a grid is worth using, by counting multiply-adds. */
import type { Kernel } from "../../../kernels/kernel.ts";
import { sum } from "../../../math/statistics.ts";
import type { Design } from "../../../regions/design.ts";
import type { Path } from "../solver.ts";
import { gridOf, layoutOf, subgrid } from "./grid.ts";
import { KroneckerSolver } from "./solver.ts";
import { product } from "./tensor.ts";

/** Each missing cell costs a few passes over the grid. Up to this much work in all, a step of a fit takes seconds. */
const QUICK = 5e9;
/** Gaps are treated exactly up to this work and this number, and always where iterating would take more passes. */
const EXACT_WORK = 5e10, MOST_EXACT = 5000, ALWAYS_EXACT = 200;

/**
 * The Kronecker path, if the kernel, the design and the noise allow it.
 *
 * @param denseWillDo Whether the dense path could serve. It is then left to, unless the grid is exact and cheaper.
 */
export function kroneckerPath(
  kernel: Kernel,
  design: Design,
  noises: readonly Float64Array[],
  denseWillDo: boolean,
): Path | undefined {
  const dimension = design.shapes.axes.length,
    layout = dimension > 1 && kernel.alongAxes(dimension) && layoutOf(design);
  if (!layout) return undefined;
  const { sizes, missing: { length: m } } = layout, pass = product(sizes) * (sum(sizes) + 50 * dimension);
  const exact = m <= ALWAYS_EXACT || (m * pass <= EXACT_WORK && m <= MOST_EXACT);
  const work = 10 * sum(sizes.map((size) => size ** 3)) + 5 * (m + 2) * pass + m ** 3;
  if (denseWillDo && (!exact || work > design.size ** 2 * (design.size / 2 + 300))) return undefined;
  const grid = gridOf(layout, design, noises);
  return grid && {
    name: "Kronecker",
    slow: !denseWillDo && (!exact || m * pass > QUICK),
    subset: (size) => subgrid(grid, size),
    factor: (kernel, noise) => new KroneckerSolver(kernel, design, grid, { noise, exact }),
  };
}
