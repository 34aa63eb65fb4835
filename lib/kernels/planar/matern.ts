/**
 * Matérn covariances of polygons, as a mixture of exact EQ covariances on a fixed ladder of scales. The lengthscale
 * only changes the mixture's weights, so a fit computes each rung once.
 *
 * Each pair descends the ladder to a floor s₀ that is small beside the shapes and the lengthscale. Below it,
 * K(s) = t² ((1 − t) 2π s₀² overlap + t K(s₀)) with t = s/s₀: the terms of area and boundary in K's series in s.
 */
import { Matrix } from "../../linalg/matrix.ts";
import type { Shapes } from "../../regions/design.ts";
import { signedArea } from "../../regions/rings.ts";
import { once } from "../axis/sharing.ts";
import { LARGEST_LOG_U, mixingDensity } from "../mixture.ts";
import { type Accuracy, integrate, layOut } from "./lattice.ts";
import { overlaps } from "./overlap.ts";

/** Rung j has the scale exp(j × RUNG). The trapezoid rule's error at this step is 1e-6. */
const RUNG = 0.25;
const ACCURACY: Accuracy = { step: 0.6, reach: 3.7, tolerance: 1e-6, finest: 1 };
/** The floor as a share of a polygon's size, or less down to LOWEST if the lengthscale is short. */
const FLOOR = 0.04, LOWEST = 0.002, OF_LENGTHSCALE = 0.15;
/** The most numbers in the rungs kept for one design: 400 MB. */
const MOST_KEPT = 5e7;

const keptFor = once((_: Shapes) => new Map<string, Matrix[]>());

export interface MaternSettings {
  smoothness: number;
  lengthscales: readonly number[];
  isotropic: boolean;
  /** A higher floor than the usual is quicker, and its error grows with its cube. One design must keep to one floor. */
  floor?: number;
}

function rungBelow(scale: number): number {
  return Math.floor(Math.log(scale) / RUNG);
}

/** Matérn covariances of means where polygons take part. With `slopes`, their derivatives by the two log lengthscales. */
export function planarMatern(
  [a, b]: [Shapes, Shapes],
  { smoothness, lengthscales, isotropic, floor = FLOOR }: MaternSettings,
  slopes: boolean,
): Matrix[] {
  const length = Math.sqrt(lengthscales[0] * lengthscales[1]), aspect = Math.sqrt(lengthscales[0] / lengthscales[1]);
  const cap = rungBelow(OF_LENGTHSCALE * length), byAxis = slopes && !isotropic;
  const [floorsA, floorsB] = [a, b].map((shapes) =>
    new Float64Array(shapes.count).map((_, p) => {
      const size = Math.sqrt(signedArea(shapes.rings?.[p] ?? []));
      return Math.max(rungBelow(LOWEST * size), Math.min(rungBelow(floor * size), cap));
    })
  );
  const floors = [...new Set([...floorsA, ...floorsB])].filter(Number.isFinite);

  /** A rung's weight, and its derivative by the log lengthscale. */
  function weights(rung: number): [number, number] {
    const logU = Math.log(smoothness) + 2 * (rung * RUNG - Math.log(length));
    const weight = 2 * RUNG * mixingDensity(smoothness, logU);
    return [weight, 2 * (Math.exp(logU) - smoothness) * weight];
  }

  /** The weights of all rungs below a floor, each times a function of its t. */
  function below(floor: number, share: (t: number) => number): number[] {
    const sums = [0, 0];
    for (let rung = Math.min(floor - 1, top), last = Math.min(floor, cap) - 40; rung > last; rung--) {
      weights(rung).forEach((weight, k) => sums[k] += weight * share(Math.exp((rung - floor) * RUNG)));
    }
    return sums;
  }

  function remembered(key: string, compute: () => Matrix[]): Matrix[] {
    if (a !== b || !isotropic) return compute();
    const kept = keptFor(a), result = kept.get(key) ?? compute();
    if ((kept.size + 1) * a.count ** 2 <= MOST_KEPT) kept.set(key, result);
    return result;
  }

  const top = rungBelow(length * Math.sqrt(Math.exp(LARGEST_LOG_U) / smoothness));
  const [value, change, contrast] = [true, slopes, byAxis].map((needed) =>
    new Matrix(needed ? a.count : 0, b.count).data
  );
  const [overlap] = remembered("overlap", () => [overlaps(a, b, true)]);
  for (let rung = Math.min(...floors); rung <= Math.max(top, ...floors); rung++) {
    const scale = Math.exp(rung * RUNG),
      chosen = (shapes: Shapes, p: number): boolean => (shapes === a ? floorsA : floorsB)[p] <= rung;
    const [k, byX, byY] = remembered(`${rung} ${rung >= cap}`, () => {
      const layout = layOut([a, b], [scale * aspect, scale / aspect], ACCURACY, chosen);
      return integrate([a, b], layout, { stretch: [1, 1], accuracy: ACCURACY, slopes: byAxis });
    }).map(({ data }) => data);
    const own = weights(rung), atFloor = below(rung, (t) => t ** 3).map((sum, n) => sum + own[n]);
    const ofArea = below(rung, (t) => 2 * Math.PI * (scale * t) ** 2 * (1 - t));
    for (let i = 0; i < a.count; i++) {
      if (floorsA[i] > rung) continue;
      for (let j = 0, p = i * b.count; j < b.count; j++, p++) {
        const last = Math.max(floorsA[i], floorsB[j]) === rung, weight = last ? atFloor : own;
        value[p] += weight[0] * k[p] + (last ? ofArea[0] * overlap.data[p] : 0);
        if (slopes) change[p] += weight[1] * k[p] + (last ? ofArea[1] * overlap.data[p] : 0);
        if (byAxis) contrast[p] += weight[0] * (byX[p] - byY[p]);
      }
    }
  }
  const axes = slopes
    ? [1, -1].map((sign) => change.map((total, p) => (total + (byAxis ? sign * contrast[p] : 0)) / 2))
    : [];
  return [value, ...axes].map((data) => new Matrix(a.count, b.count, data));
}
