import { finite, knownOptions, nonNegative, numbers, oneOf, positive } from "../base/checks.ts";
import { openStored } from "../base/formats.ts";
import type { RestoreOptions } from "../gp/mod.ts";
import type { KernelJSON } from "../kernels/kernel.ts";
import { kernelFromJSON } from "../kernels/restore.ts";
import { Matrix } from "../linalg/mod.ts";
import { measurementFromJSON, type MeasurementJSON } from "../regions/restore.ts";
import { Basis } from "./basis.ts";
import { RELEASE_FORMAT } from "./format.ts";
import { checkGuarantee, type Guarantee } from "./guarantee.ts";
import { ReleasedBins, STATISTICS } from "./released_bins.ts";
import { ReleasedFunction } from "./released_function.ts";
import { ReleasedPrediction } from "./released_prediction.ts";
import type { Sensitivity } from "./sensitivity.ts";

/** What can be saved and read back. */
export type Release = ReleasedBins | ReleasedFunction | ReleasedPrediction;

/** The fields of any kind of saved release. Those left unknown are checked as they are read. */
interface ReleaseJSON extends Record<string, unknown> {
  guarantee: Guarantee;
  measurements: MeasurementJSON[];
  anchors: MeasurementJSON[];
  kernel: KernelJSON;
  sensitivity: Sensitivity;
  coefficients: Record<string, unknown>;
  spread: unknown[];
  extent: unknown[];
}

function sized(list: unknown, name: string, length: number, check = finite): Float64Array {
  const values = numbers(list, `The saved ${name}`, check);
  if (length > 0 && values.length === length) return values;
  throw new TypeError(`${name} has ${values.length} numbers for ${length} items`);
}

function restoreFunction(json: ReleaseJSON, guarantee: Guarantee, { kernels }: RestoreOptions): ReleasedFunction {
  const anchors = json.anchors.map(measurementFromJSON), m = anchors.length;
  const { values, step, sd } = json.coefficients, { exact, paper, varah } = json.sensitivity;
  const triangle = anchors.map((_, i) => sized(json.spread[i], "spread", i + 1));
  return new ReleasedFunction({
    guarantee,
    coefficients: { values: sized(values, "coefficients", m), step: positive(step, "step"), sd: positive(sd, "sd") },
    sensitivity: { exact, paper, varah },
    level: finite(json.level, "level"),
    basis: new Basis(kernelFromJSON(json.kernel, kernels), anchors, finite(json.nugget, "nugget")),
    spread: Matrix.of(m, m, (i, j) => triangle[Math.max(i, j)][Math.min(i, j)]),
    extent: anchors[0].region.low.map((_, k) => Array.from(sized(json.extent[k], "extent", 2))),
    denoised: json.denoised === true,
  });
}

/**
 * The release that `JSON.stringify` saved: bins, a function or predictions. A function gives the same answers as before.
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
    const kind = oneOf(json.kind, "The release's kind", ["bins", "function", "prediction"]);
    const guarantee = checkGuarantee(json.guarantee);
    if (kind === "function") return restoreFunction(json, guarantee, options);
    const measurements = json.measurements.map(measurementFromJSON);
    const list = (name: string, check = finite): Float64Array => sized(json[name], name, measurements.length, check);
    const variance = list("variance", nonNegative);
    if (kind === "prediction") {
      const fields = { mean: list("mean"), noiseSd: list("noiseSd", nonNegative), level: finite(json.level, "level") };
      return new ReleasedPrediction(measurements, { ...fields, variance, guarantee });
    }
    return new ReleasedBins({
      guarantee,
      measurements,
      variance,
      statistic: oneOf(json.statistic, "statistic", STATISTICS),
      step: positive(json.step, "step"),
      values: list("values"),
      rows: json.rows === undefined ? undefined : list("rows", positive),
    });
  }) as Kind;
}
