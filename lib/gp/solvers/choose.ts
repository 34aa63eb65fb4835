/** Picks the cheapest solver that fits the data, before anything large is allocated. */
import { InputError } from "../../base/errors.ts";
import type { Kernel } from "../../kernels/kernel.ts";
import { centresOf, type Design, designOf } from "../../regions/design.ts";
import { at } from "../../regions/measurement.ts";
import { farApart } from "../../math/far_apart.ts";
import { extent } from "../../math/statistics.ts";
import type { Model } from "../model.ts";
import { DENSE_LIMIT, densePath } from "./dense.ts";
import { inducingPath, sufficientCount, thriftyInducingPath } from "./inducing.ts";
import { kroneckerPath } from "./kronecker/path.ts";
import type { Path } from "./solver.ts";
import { stateSpacePath } from "./state_space.ts";

/** From this many observations, structure pays. */
const STRUCTURED = 100;
/** Past this many observations without structure, a dense fit takes minutes, and inducing points take over. */
const DENSE_BY_CHOICE = 6000;
/** The most observations × inducing points: 800 MB. */
const MOST_INDUCING_ENTRIES = 1e8;
const FEWEST_INDUCING = 100, MOST_INDUCING = 1000;
/** They are chosen among so many of the observations at most. */
const MOST_CANDIDATES = 20_000;

/** `count` of the measurements' centres, each as far as possible from those before it, with each axis scaled to its range. */
function spreadPoints(design: Design, count: number): Design {
  const centres = centresOf(design);
  const ranges = centres.map((axis) => extent(axis)).map(([low, high]) => high - low || 1);
  const stride = Math.ceil(design.size / MOST_CANDIDATES);
  const candidates = centres.map((axis) => axis.filter((_, i) => i % stride === 0));
  return designOf(farApart(candidates, ranges, count).map((i) => at(candidates.map((axis) => axis[i]))), "inducing");
}

/**
 * A step of a search costs about n³ by the dense solver, and 8 n m² on m inducing points. Gives the m that would stand in
 * for the dense solver at a quarter of its cost or less, or 0 if there is none.
 */
export function cheaperInducing(kernel: Kernel, design: Design, noise: Float64Array): number {
  const affordable = Math.min(MOST_INDUCING, Math.floor(design.size / Math.sqrt(8 * 4)));
  return affordable < FEWEST_INDUCING ? 0 : sufficientCount(kernel, design, spreadPoints(design, affordable), noise);
}

function refuse(size: number, limit: number, what: string): never {
  throw new InputError(
    `There are ${size} observations, and the limit ${what} is ${limit}. Merge them into fewer bins with bin(), put ` +
      `them on a grid with the eq kernel, or use a Matérn kernel on intervals that do not overlap.`,
  );
}

/** @param noises The parts of the noise. Every noise that the path will be given is a combination of them. */
export function choosePath(model: Model, design: Design, noises: readonly Float64Array[]): Path {
  const n = design.size;
  if (model.solver === "dense") {
    return n <= DENSE_LIMIT ? densePath(design) : refuse(n, DENSE_LIMIT, "of the dense solver");
  }
  if (typeof model.inducing === "object") {
    const limit = Math.floor(MOST_INDUCING_ENTRIES / model.inducing.length);
    if (n > limit) refuse(n, limit, `with ${model.inducing.length} inducing points`);
    return inducingPath(design, designOf(model.inducing, "inducing", design.shapes.axes.length));
  }
  const structured = !model.inducing && n >= STRUCTURED &&
    (stateSpacePath(model.kernel, design) ?? kroneckerPath(model.kernel, design, noises, n <= DENSE_BY_CHOICE));
  if (structured) return structured;
  if (!model.inducing && n <= DENSE_BY_CHOICE) return densePath(design);
  const count = model.inducing ??
    Math.max(FEWEST_INDUCING, Math.min(MOST_INDUCING, Math.floor(MOST_INDUCING_ENTRIES / 4 / n)));
  if (n * count > MOST_INDUCING_ENTRIES) {
    refuse(
      n,
      Math.floor(MOST_INDUCING_ENTRIES / count),
      model.inducing ? `with ${count} inducing points` : "for data without structure",
    );
  }
  return (model.inducing ? inducingPath : thriftyInducingPath)(design, spreadPoints(design, count));
}
