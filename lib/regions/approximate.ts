import { knownOptions, oneOf, whole } from "../base/checks.ts";
import { InputError } from "../base/errors.ts";
import { Random } from "../math/random.ts";
import { fillWithBoxes } from "./approximate_boxes.ts";
import { type Body, poissonDisc, uniformPoints } from "./approximate_points.ts";
import { Polygon } from "./polygon.ts";
import { pointCloud, Polytope } from "./polytope.ts";
import { simplexVolume, triangulate } from "./polytope_simplex.ts";
import { checkRegion, type Region } from "./region.ts";
import { bounds, signedArea } from "./rings.ts";
import { Composite } from "./union.ts";

/** How to approximate a region. */
export interface ApproximateOptions {
  /** Uniform points (the default); points that keep apart, which lean a little to the boundary; or greedy boxes. */
  method?: "points" | "poisson-disc" | "boxes";
  /** How many points, or the most boxes. 64 by default. */
  count?: number;
  /** Seeded with 0 by default. Pass one generator to all the regions, so that their errors are independent. */
  random?: Random;
}

const MOST = { "points": 100_000, "poisson-disc": 5000, "boxes": 1000 };
/** Beyond this the raster that boxes grow on has fewer than eight cells along an axis. */
const MOST_BOX_DIMENSIONS = 6;
/** The radius of a Poisson disc, as a share of the spacing of a grid of as many points. Random packing jams near 0.8. */
const SPACING = 0.7;

function bodiesOf(region: Region): Body[] {
  if (region instanceof Polytope) return region.bodies();
  if (region instanceof Composite) {
    return region.parts.flatMap((part, p) =>
      bodiesOf(part).map((body) => ({ ...body, share: body.share * region.shares[p] }))
    );
  }
  if (!(region instanceof Polygon)) return [{ low: region.low, high: region.high, share: 1 }];
  return region.coordinates().map((part) => {
    const rings = part.map((ring) => new Float64Array(ring.flat())), simplexes = triangulate(rings);
    const tiling = { simplexes, volumes: simplexes.map(simplexVolume) };
    return { ...bounds(rings), share: signedArea(rings) / region.volume, tiling };
  }).filter(({ share, tiling }) => share > 0 && tiling.volumes.some((volume) => volume > 0));
}

/**
 * Points or boxes that stand in for a region, as in section 4 of Smith, Lawrence and Álvarez. The result has the
 * region's true volume, and works wherever a region does. Polygons need none of this, since their covariances are exact.
 *
 * ```ts
 * import { approximate, eq, gp, polytope, total } from "unbin";
 * const corner = polytope([[[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]]]);
 * gp(eq()).covariance([total(approximate(corner, { method: "boxes", count: 20 }))]);
 * ```
 */
export function approximate(region: Region, options: ApproximateOptions = {}): Composite {
  const { volume, dimension } = checkRegion(region, "The first argument of approximate");
  knownOptions(options, "approximate", ["method", "count", "random"]);
  const method = oneOf(options.method ?? "points", "method", ["points", "poisson-disc", "boxes"]);
  const count = whole(options.count ?? 64, "count"), random = options.random ?? new Random();
  if (count > MOST[method]) {
    throw new InputError(`count is ${count}, and the limit for "${method}" is ${MOST[method]}. Give fewer.`);
  }
  if (method === "points") return pointCloud(uniformPoints(bodiesOf(region), count, random), volume);
  if (method === "poisson-disc") {
    const radius = SPACING * (volume / count) ** (1 / dimension);
    return pointCloud(poissonDisc(bodiesOf(region), count, radius, random), volume);
  }
  if (dimension > MOST_BOX_DIMENSIONS) {
    throw new InputError(
      `The region has ${dimension} dimensions, and boxes fill at most ${MOST_BOX_DIMENSIONS}. Use method: "points".`,
    );
  }
  const { boxes, shares } = fillWithBoxes(bodiesOf(region), count, random);
  return new Composite(boxes, shares, volume);
}
