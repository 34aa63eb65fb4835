import { centresOf, type Design } from "../../regions/design.ts";
import { dot, extent } from "../../math/statistics.ts";

/** The check looks at so many observations, or fewer where comparing each with all the others would pass MOST_PAIRS. */
const PROBES = 600;
const MOST_PAIRS = 1e7;
/** Among more observations than this, neighbours are sought only so far along the list. */
const WINDOW = 25_000;
/** A correlation this many standard errors above zero is no accident. */
const SIGNIFICANT = 3;

/**
 * True if the residuals of nearest neighbours agree, as they do when a fit has taken fine detail for noise. Those of a
 * sound fit disagree a little, since the curve passes between them.
 */
export function leavesDetail(design: Design, residuals: Float64Array): boolean {
  const centres = centresOf(design);
  const rates = centres.map((axis) => extent(axis)).map(([low, high]) => 1 / (high - low || 1));
  const probes = Math.min(design.size, PROBES, Math.ceil(MOST_PAIRS / Math.min(design.size, 2 * WINDOW)));
  const products = new Float64Array(probes).map((_, k) => {
    const i = Math.floor(k * design.size / probes);
    let [nearest, least] = [i, Infinity];
    for (let j = Math.max(0, i - WINDOW); j < Math.min(design.size, i + WINDOW); j++) {
      let squared = 0;
      for (let axis = 0; axis < rates.length; axis++) {
        squared += ((centres[axis][j] - centres[axis][i]) * rates[axis]) ** 2;
      }
      if (squared < least && j !== i) [nearest, least] = [j, squared];
    }
    return nearest === i ? 0 : residuals[i] * residuals[nearest];
  });
  return products.reduce((sum, product) => sum + product, 0) > SIGNIFICANT * Math.sqrt(dot(products, products));
}
