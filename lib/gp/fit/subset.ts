import { Random } from "../../math/random.ts";
import { extent, quantiles } from "../../math/statistics.ts";
import { centresOf, designOf } from "../../regions/design.ts";
import { Objective } from "./objective.ts";

const CLUSTERS = 4;

/**
 * The same problem on about `size` of the observations. Half lie in a few clusters, which keep the evidence of short
 * lengthscales that thinning would lose, and half are scattered, for the long ones.
 */
export function subset({ model, data, terms, space }: Objective, size: number): Objective {
  const n = data.values.length,
    random = new Random("subset"),
    centres = centresOf(data.design),
    chosen = new Set<number>();
  const ranges = centres.map((axis) => extent(axis)).map(([low, high]) => high - low || 1);
  for (let cluster = 0; cluster < CLUSTERS; cluster++) {
    const anchor = random.integer(n), distance = new Float32Array(n);
    // Rounded to float32, so that rounding in other units does not break the ties of a grid in another way.
    centres.forEach((axis, k) =>
      axis.forEach((x, i) => distance[i] += Math.fround(((x - axis[anchor]) / ranges[k]) ** 2))
    );
    const [radius] = quantiles(distance, [size / 2 / CLUSTERS / n]), limit = (cluster + 1) * size / 2 / CLUSTERS;
    distance.forEach((d, i) => d <= radius && chosen.size < limit && chosen.add(i));
  }
  while (chosen.size < size) chosen.add(random.integer(n));
  const indices = [...chosen].sort((i, j) => i - j), measurements = indices.map((i) => data.measurements[i]);
  const pick = (values: Float64Array): Float64Array => Float64Array.from(indices, (i) => values[i]);
  const part = {
    measurements,
    design: designOf(measurements, "measurements"),
    values: pick(data.values),
    noise: pick(data.noise),
  };
  return new Objective(model, part, terms.map(({ name, weights }) => ({ name, weights: pick(weights) })), space);
}
