/** The format of a saved model. It holds the prior and the data, and loading conditions again. */
import { caveatNotes } from "../base/caveats.ts";
import type { KernelJSON } from "../kernels/kernel.ts";
import { type MeasurementJSON, measurementToJSON } from "../regions/restore.ts";
import type { Virtual } from "./constraint.ts";
import type { Model, Observations } from "./model.ts";
import type { PropagationReport } from "./propagation.ts";

export const MODEL_FORMAT = "unbin-model", MODEL_VERSION = 1;

/** What `fit` adds to a posterior. */
export interface Search {
  converged: boolean;
  /** The shared noise variances, by name. */
  noise: Record<string, number>;
  warnings: string[];
}

export interface ObservationsJSON {
  measurements: MeasurementJSON[];
  values: number[];
  noise: number[];
}

/** A posterior as plain data. */
export interface ModelJSON {
  format: typeof MODEL_FORMAT;
  version: number;
  kernel: KernelJSON;
  mean: Model["mean"];
  solver: Model["solver"];
  inducing?: number | MeasurementJSON[];
  data: ObservationsJSON;
  virtual?: ObservationsJSON & { offset: number; report: PropagationReport };
  search?: Search;
}

function observationsToJSON({ measurements, values, noise }: Observations): ObservationsJSON {
  return { measurements: measurements.map(measurementToJSON), values: Array.from(values), noise: Array.from(noise) };
}

/** Caveats are stored among the warnings, where every version of unbin finds and shows them. */
function withWarnings(search: Search | undefined, caveats: string[]): Search | undefined {
  if (caveats.length === 0) return search;
  return { converged: true, noise: {}, ...search, warnings: [...new Set([...caveats, ...search?.warnings ?? []])] };
}

export function modelToJSON(
  { model, data, virtual, search }: { model: Model; data: Observations; virtual?: Virtual; search?: Search },
): ModelJSON {
  const { kernel, mean, solver, inducing } = model;
  return {
    format: MODEL_FORMAT,
    version: MODEL_VERSION,
    kernel: kernel.toJSON(),
    mean,
    solver,
    inducing: typeof inducing === "object" ? inducing.map(measurementToJSON) : inducing,
    data: observationsToJSON(data),
    virtual: virtual && { ...observationsToJSON(virtual), offset: virtual.offset, report: virtual.report },
    search: withWarnings(search, caveatNotes(data)),
  };
}
