import { isList, knownOptions, numbers, whole } from "../base/checks.ts";
import { InputError, show } from "../base/errors.ts";
import { Random } from "../math/random.ts";
import { extent, sum } from "../math/statistics.ts";
import { type Body, uniformPoints } from "./approximate_points.ts";
import { Polygon } from "./polygon.ts";
import { simplexVolume, type Vertices } from "./polytope_simplex.ts";
import { Box, type Piece, Region, type RegionJSON } from "./region.ts";
import { signedArea } from "./rings.ts";
import { Composite, union } from "./union.ts";

/** The points that stand in for a polytope of three or more dimensions, unless `approximate` is used. */
const DEFAULT_POINTS = 256;
const MOST = { simplexes: 100_000, dimensions: 20, points: 1_000_000 };

function cornersOf(vertices: Vertices): Box {
  const spans = vertices[0].map((_, k) => extent(vertices.map((vertex) => vertex[k])));
  return new Box(spans.map(([low]) => low), spans.map(([, high]) => high));
}

function triangle([a, b, c]: Vertices): Polygon {
  const ring = Float64Array.of(...a, ...b, ...c);
  return new Polygon([[signedArea([ring]) > 0 ? ring : Float64Array.of(...a, ...c, ...b)]], []);
}

/** Points of equal weight that stand in for a region of some volume. */
export function pointCloud(points: readonly number[][], volume: number): Composite {
  return new Composite(points.map((point) => new Box(point, point)), points.map(() => 1 / points.length), volume);
}

/** A region of any dimension, made of simplexes. */
export class Polytope extends Region {
  readonly low: readonly number[];
  readonly high: readonly number[];
  readonly volume: number;
  #standIn?: Region;

  /** @param volumes The volume of each simplex. */
  constructor(readonly simplexes: readonly Vertices[], readonly volumes: readonly number[]) {
    super();
    ({ low: this.low, high: this.high } = cornersOf(simplexes.flat()));
    this.volume = sum(volumes);
  }

  /** Uniform points inside. Each simplex gets its due number of them, to within one. */
  points(count: number, options: { random?: Random } = {}): number[][] {
    knownOptions(options, "points", ["random"]);
    if (whole(count, "The number of points") > MOST.points) {
      throw new InputError(`${count} points are over the limit of ${MOST.points}. Ask for fewer at a time.`);
    }
    return uniformPoints(this.bodies(), count, options.random ?? new Random());
  }

  /** @internal */
  bodies(): Body[] {
    if (this.dimension > 1) return [{ low: this.low, high: this.high, share: 1, tiling: this }];
    return this.simplexes.map((ends, s) => ({ ...cornersOf(ends), share: this.volumes[s] / this.volume }));
  }

  /** @internal */
  pieces(): Piece[] {
    return this.#simpler().pieces();
  }

  /** What kernels integrate over, so that a saved model predicts as it did. */
  toJSON(): RegionJSON {
    return this.#simpler().toJSON();
  }

  override toString(): string {
    return `a polytope of ${this.simplexes.length} simplex${this.simplexes.length === 1 ? "" : "es"}`;
  }

  #simpler(): Region {
    return this.#standIn ??= this.dimension > 2
      ? pointCloud(this.points(DEFAULT_POINTS), this.volume)
      : union(this.simplexes.map((simplex) => this.dimension === 1 ? cornersOf(simplex) : triangle(simplex)));
  }
}

/**
 * A region made of simplexes, each given as d + 1 vertices of d coordinates: intervals, triangles, tetrahedra and so on.
 * They should not overlap, or the overlap counts twice. Covariances are exact in one and two dimensions. In more, 256
 * fixed points stand in for it; `approximate` gives other choices.
 *
 * ```ts
 * import { polytope } from "unbin";
 * const corner = polytope([[[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]]]);
 * corner.volume; // 1/6
 * corner.points(10);
 * ```
 */
export function polytope(simplexes: readonly (readonly ArrayLike<number>[])[]): Polytope {
  if (!Array.isArray(simplexes) || simplexes.length === 0) {
    throw new InputError(
      `polytope was given ${show(simplexes)}. Give an array of simplexes, each an array of vertices.`,
    );
  }
  const d = simplexes[0]?.[0]?.length;
  if (simplexes.length > MOST.simplexes || d > MOST.dimensions) {
    throw new InputError(
      `The polytope has ${simplexes.length} simplexes in ${d} dimensions, and the limits are ${MOST.simplexes} and ` +
        `${MOST.dimensions}. Describe it more simply.`,
    );
  }
  const all = simplexes.map((simplex: unknown, s) => {
    if (
      !Array.isArray(simplex) || !d || simplex.length !== d + 1 || simplex.some((v) => !isList(v) || v.length !== d)
    ) {
      const shape = d
        ? `${d + 1} vertices of ${d} coordinates`
        : "an array of vertices, as in [[[0, 0], [1, 0], [0, 1]]]";
      throw new InputError(`simplexes[${s}] is ${show(simplex)}. Give each simplex as ${shape}.`);
    }
    return simplex.map((vertex, v) => Array.from(numbers(vertex, `simplexes[${s}][${v}]`)));
  });
  // Triangulations often hold flat simplexes, which add nothing.
  const volumes = all.map(simplexVolume), least = 1e-12 * extent(volumes)[1];
  if (!(least > 0 && least < Infinity)) {
    const fault = least === 0
      ? "no volume: every simplex is flat. Check its vertices"
      : "too vast a volume. Change the units";
    throw new InputError(`The polytope has ${fault}.`);
  }
  return new Polytope(all.filter((_, s) => volumes[s] > least), volumes.filter((volume) => volume > least));
}
