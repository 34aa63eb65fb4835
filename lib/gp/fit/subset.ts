import { pick } from "../../linalg/mod.ts";
import { Random } from "../../math/random.ts";
import { extent } from "../../math/statistics.ts";
import { centresOf, type Design, designOf } from "../../regions/design.ts";
import { Objective } from "./objective.ts";

const CLUSTERS = 4;

/**
 * `size` of the observations, in rising order. Half lie in a few clusters, which keep the evidence of short lengthscales
 * that thinning would lose, and half are scattered, for the long ones.
 */
function clustered(design: Design, size: number): number[] {
  const n = design.size, random = new Random("subset"), centres = centresOf(design), chosen = new Set<number>();
  const ranges = centres.map((axis) => extent(axis)).map(([low, high]) => high - low || 1);
  for (let cluster = 0; cluster < CLUSTERS; cluster++) {
    const anchor = random.integer(n), distance = new Float32Array(n);
    // Rounded to float32, so that rounding in other units does not break the ties of a grid in another way.
    centres.forEach((axis, k) => {
      for (let i = 0; i < n; i++) distance[i] += Math.fround(((axis[i] - axis[anchor]) / ranges[k]) ** 2);
    });
    const radius = distance.toSorted()[Math.floor(size / 2 / CLUSTERS)], limit = (cluster + 1) * size / 2 / CLUSTERS;
    for (let i = 0; i < n && chosen.size < limit; i++) if (distance[i] <= radius) chosen.add(i);
  }
  while (chosen.size < size) chosen.add(random.integer(n));
  return [...chosen].sort((i, j) => i - j);
}

/** The same problem on about `size` of the observations, with the same structure if that can be kept. */
export function subset({ model, data, terms, space, path }: Objective, size: number): Objective {
  const own = path.subset?.(size) ?? [];
  const indices = own.length > size / 4 && own.length < 0.75 * data.design.size ? own : clustered(data.design, size);
  const measurements = indices.map((i) => data.measurements[i]), design = designOf(measurements, "measurements");
  const part = { measurements, design, values: pick(data.values, indices), noise: pick(data.noise, indices) };
  return new Objective(
    model,
    part,
    terms.map(({ name, weights }) => ({ name, weights: pick(weights, indices) })),
    space,
  );
}
