import type { Matrix } from "../../linalg/matrix.ts";
import type { Shapes } from "../../regions/design.ts";
import type { Rows } from "../kernel.ts";

/**
 * Rows that take each pair with a polygon from whole matrices, and every other pair from `boxes`. The matrices after
 * the first are slopes along each axis, which add up where the axes share a parameter.
 */
export function withPolygons(
  [a, b]: [Shapes, Shapes],
  compute: (slopes: boolean) => Matrix[],
  boxes: () => Rows,
): Rows {
  const mixed = [a, b].every(({ rings }) => !rings?.every(Boolean)), others = mixed ? boxes() : undefined;
  let matrices: Matrix[] = [];
  return (i, count, values, slopes) => {
    if (matrices.length < (slopes?.length ? 2 : 1)) matrices = compute(!!slopes?.length);
    const whole = !!a.rings?.[i];
    if (!whole) others?.(i, count, values, slopes);
    for (let j = 0, p = i * b.count; j < count; j++, p++) {
      if (!whole && !b.rings?.[j]) continue;
      values[j] = matrices[0].data[p];
      if (slopes?.length === 1) slopes[0][j] = matrices[1].data[p] + matrices[2].data[p];
      else slopes?.forEach((slope, k) => slope[j] = matrices[k + 1].data[p]);
    }
  };
}
