import { caveatsIn, mark } from "../base/caveats.ts";
import { finite, knownOptions } from "../base/checks.ts";
import { openStored } from "../base/formats.ts";
import type { CovarianceFunction } from "../kernels/custom.ts";
import { kernelFromJSON } from "../kernels/restore.ts";
import { measurementFromJSON } from "../regions/restore.ts";
import { type Data, observe } from "./model.ts";
import { Posterior } from "./posterior.ts";
import { gp } from "./prior.ts";
import { MODEL_FORMAT, MODEL_VERSION, type ModelJSON, type ObservationsJSON } from "./saved.ts";

export interface RestoreOptions {
  /** The functions of the model's custom kernels, by name. */
  kernels?: Record<string, CovarianceFunction>;
}

function restored({ measurements, values, noise }: ObservationsJSON): Data {
  return observe(measurements.map(measurementFromJSON), values, noise);
}

/**
 * The posterior that `toJSON` or `JSON.stringify` saved.
 *
 * ```ts
 * import { at, eq, gp, modelFromJSON } from "unbin";
 * const text = JSON.stringify(gp(eq()).condition([at(0)], [1]));
 * modelFromJSON(text).predict([at(1)]);
 * ```
 */
export function modelFromJSON(source: string | object, options: RestoreOptions = {}): Posterior {
  knownOptions(options, "modelFromJSON", ["kernels"]);
  return openStored(source, { format: MODEL_FORMAT, version: MODEL_VERSION, what: "model" }, (json: ModelJSON) => {
    const inducing = typeof json.inducing === "object" ? json.inducing.map(measurementFromJSON) : json.inducing;
    const { model } = gp(kernelFromJSON(json.kernel, options.kernels), {
      mean: json.mean,
      solver: json.solver,
      inducing,
    });
    const virtual = json.virtual &&
      { ...restored(json.virtual), offset: finite(json.virtual.offset, "offset"), report: json.virtual.report };
    const data = mark(restored(json.data), caveatsIn(json.search?.warnings ?? []));
    return new Posterior(model, data, { virtual, search: json.search });
  });
}
