/** Covariances over regions for a kernel that is only known between points. */
import { InputError } from "../base/errors.ts";
import { cubature } from "../regions/cubature.ts";
import { assemble, cornersOf, type Design, type Shapes } from "../regions/design.ts";
import type { Piece } from "../regions/region.ts";
import type { Rows } from "./kernel.ts";
import { foldRows } from "./rows.ts";

type PointRows = (a: Shapes, b: Shapes) => Rows;

/** The most nodes per region, unless the user says otherwise. */
export function defaultNodes(dimension: number): number {
  return dimension === 1 ? 96 : dimension === 2 ? 576 : 1296;
}

const ORDERS = [1, 2, 3, 4, 5, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128, 192, 256, 384, 512, 768, 1024];
/** A rule is refined until the variance that it gives changes by less than SETTLED, and refused past UNUSABLE. */
const SETTLED = 1e-9, UNUSABLE = 0.02;

/** The rule for shape p. It depends on that shape alone, which keeps every matrix positive semidefinite. */
function ruleFor(between: PointRows, shapes: Shapes, p: number, maxNodes: number): Piece[] {
  const { low, high } = cornersOf(shapes, p), spread = low.filter((from, k) => high[k] > from).length;
  if (spread === 0) return cubature(shapes, p, 1);
  let rule: Piece[] = [], variance = NaN, change = Infinity;
  for (const order of ORDERS.filter((order) => order ** spread <= maxNodes)) {
    rule = cubature(shapes, p, order);
    const design = assemble(Float64Array.of(1), low.length, () => rule), out = new Float64Array(1);
    const rows = between(design.shapes, design.shapes);
    rows(0, 1, out);
    // Judged against the variance at a point too, since a mean over whole periods can have none.
    const floor = 1e-3 * out[0];
    foldRows(rows, design, design)(0, 1, out);
    change = Math.abs(out[0] - variance) / Math.max(out[0], floor, 1e-300);
    variance = out[0];
    if (change < SETTLED && order > 2) return rule;
  }
  if (change < UNUSABLE) return rule;
  throw new InputError(
    `Quadrature with ${rule.length} nodes does not settle on the region from [${low}] to [${high}]: the kernel varies ` +
      `too fast within it. Use a longer lengthscale, split the region with union, or raise a custom kernel's maxNodes.`,
  );
}

/** Rows between shapes, from rows between points. */
export function quadratureRows(
  between: PointRows,
  [a, b]: [Shapes, Shapes],
  maxNodes = defaultNodes(a.axes.length),
): Rows {
  const expand = (shapes: Shapes): Design =>
    assemble(new Float64Array(shapes.count).fill(1), shapes.axes.length, (p) => ruleFor(between, shapes, p, maxNodes));
  const left = expand(a), right = a === b ? left : expand(b);
  return foldRows(between(left.shapes, right.shapes), left, right);
}
