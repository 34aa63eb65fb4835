import { finite, knownOptions, nonNegative, numbers, oneOf, positive, probability } from "../base/checks.ts";
import { openStored } from "../base/formats.ts";
import type { RestoreOptions } from "../gp/mod.ts";
import type { KernelJSON } from "../kernels/kernel.ts";
import { kernelFromJSON } from "../kernels/restore.ts";
import { Matrix } from "../linalg/mod.ts";
import { measurementFromJSON, type MeasurementJSON } from "../regions/restore.ts";
import { Basis } from "./basis.ts";
import { ReleasedCurve } from "./curve/released_curve.ts";
import { RELEASE_FORMAT } from "./format.ts";
import { checkGuarantee, type Guarantee } from "./guarantee.ts";
import { ReleasedBins, STATISTICS } from "./released_bins.ts";
import { ReleasedFunction } from "./released_function.ts";
import { ReleasedPrediction } from "./released_prediction.ts";
import { ReleasedQuantiles } from "./released_quantiles.ts";
import type { Sensitivity } from "./sensitivity.ts";

/** What can be saved and read back. */
export type Release = ReleasedBins | ReleasedFunction | ReleasedPrediction | ReleasedQuantiles;

/** The fields of any kind of saved release. Those left unknown are checked as they are read. */
interface ReleaseJSON extends Record<string, unknown> {
  guarantee: Guarantee;
  measurements: MeasurementJSON[];
  anchors: MeasurementJSON[];
  kernel: KernelJSON;
  sensitivity: Sensitivity;
  coefficients: Record<string, unknown>;
  spread: unknown[];
  scatter?: unknown[];
  notes: unknown[];
  bins?: object;
  whole?: object;
  extent: unknown[];
  values: unknown[];
  group?: unknown[];
}

function sized(list: unknown, name: string, length: number, check = finite): Float64Array {
  const values = numbers(list, `The saved ${name}`, check);
  if (length > 0 && values.length === length) return values;
  throw new TypeError(`${name} has ${values.length} numbers for ${length} items`);
}

function groupsOf(list: unknown[], length: number): string[] {
  if (list.length === length && list.every((name) => typeof name === "string")) return list.slice();
  throw new TypeError(`group does not name each of ${length} items`);
}

function restoreFunction(json: ReleaseJSON, guarantee: Guarantee, { kernels }: RestoreOptions): ReleasedFunction {
  const anchors = json.anchors.map(measurementFromJSON), m = anchors.length;
  const { values, step, sd } = json.coefficients, { exact, paper, varah } = json.sensitivity;
  const symmetric = (rows: unknown[], name: string): Matrix => {
    const triangle = anchors.map((_, i) => sized(rows[i], name, i + 1));
    return Matrix.of(m, m, (i, j) => triangle[Math.max(i, j)][Math.min(i, j)]);
  };
  return new ReleasedFunction({
    guarantee,
    coefficients: { values: sized(values, "coefficients", m), step: positive(step, "step"), sd: positive(sd, "sd") },
    sensitivity: { exact, paper, varah },
    level: finite(json.level, "level"),
    basis: new Basis(kernelFromJSON(json.kernel, kernels), anchors, finite(json.nugget, "nugget")),
    spread: symmetric(json.spread, "spread"),
    scatter: json.scatter && symmetric(json.scatter, "scatter"),
    extent: anchors[0].region.low.map((_, k) => Array.from(sized(json.extent[k], "extent", 2))),
    denoised: json.denoised === true,
  });
}

/**
 * The release that `JSON.stringify` saved: bins, quantiles, a curve, a function or predictions.
 *
 * ```ts
 * import { releaseCounts, releaseFromJSON } from "unbin";
 * releaseFromJSON(JSON.stringify(releaseCounts([3, 8], { edges: [0, 5, 10], epsilon: 1 }))).guarantee;
 * ```
 */
export function releaseFromJSON<Kind extends Release = Release>(
  source: string | object,
  options: RestoreOptions = {},
): Kind {
  knownOptions(options, "releaseFromJSON", ["kernels"]);
  return openStored(source, { ...RELEASE_FORMAT, what: "release" }, (json: ReleaseJSON): Release => {
    const kind = oneOf(json.kind, "The release's kind", ["bins", "function", "prediction", "quantiles"]);
    const guarantee = checkGuarantee(json.guarantee);
    if (kind === "function") return restoreFunction(json, guarantee, options);
    const measurements = json.measurements.map(measurementFromJSON);
    // Bins and quantiles that have no edges have no measurements.
    const length = measurements.length || (kind === "prediction" ? 0 : json.values.length);
    const list = (name: string, check = finite): Float64Array => sized(json[name], name, length, check);
    const group = json.group && groupsOf(json.group, length);
    if (kind === "quantiles") {
      return new ReleasedQuantiles({
        guarantee,
        group,
        regions: measurements.map(({ region }) => region),
        quantiles: list("quantiles", probability),
        values: list("values"),
        rankError: positive(json.rankError, "rankError"),
      });
    }
    const variance = list("variance", nonNegative);
    if (kind === "prediction") {
      const fields = { mean: list("mean"), noiseSd: list("noiseSd", nonNegative), level: finite(json.level, "level") };
      if (json.bounds === undefined) return new ReleasedPrediction(measurements, { ...fields, variance, guarantee });
      const sources = {
        bins: json.bins && releaseFromJSON<ReleasedBins>(json.bins),
        whole: json.whole && releaseFromJSON<ReleasedFunction>(json.whole, options),
      };
      const ends = { lower: list("lower"), upper: list("upper") };
      const about = {
        bounds: [...sized(json.bounds, "bounds", 2)],
        level: fields.level,
        notes: json.notes.map(String),
      };
      return new ReleasedCurve(measurements, { ...fields, ...sources, variance, guarantee, ends }, about);
    }
    return new ReleasedBins({
      guarantee,
      measurements,
      variance,
      group,
      statistic: oneOf(json.statistic, "statistic", STATISTICS),
      step: positive(json.step, "step"),
      values: list("values"),
      rows: json.rows === undefined ? undefined : list("rows", positive),
    });
  }) as Kind;
}
