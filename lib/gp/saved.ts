/**
 * The format of a saved model. It holds the priors and the data, and loading conditions again. Version 1 is one model
 * without a link, and is still written for those. Version 2 adds averages and links.
 */
import { caveatNotes } from "../base/caveats.ts";
import type { KernelJSON } from "../kernels/kernel.ts";
import { type MeasurementJSON, measurementToJSON } from "../regions/restore.ts";
import { type ShapesJSON, shapesToJSON } from "../regions/shapes.ts";
import { Steps, type StepsJSON } from "../regions/steps.ts";
import type { Events } from "./likelihood.ts";
import { GaussianMember } from "./members/gaussian.ts";
import type { LinkedMember } from "./members/linked.ts";
import type { Weighted } from "./members/member.ts";
import type { Mixture } from "./members/mixture.ts";
import type { Model, Observations } from "./model.ts";
import type { Problem } from "./problem.ts";
import type { PropagationReport } from "./propagation.ts";

export const MODEL_FORMAT = "unbin-model";
export const MODEL_VERSION = 2;

/** What `fit` adds to a posterior. */
export interface Search {
  converged: boolean;
  warnings: string[];
  /** The log probability of the data under an average of members. */
  logEvidence?: number;
}

export interface ObservationsJSON {
  measurements: MeasurementJSON[];
  values: number[];
  noise: number[];
}

type VirtualJSON = ObservationsJSON & { offset: number; report: PropagationReport };

interface Header {
  format: typeof MODEL_FORMAT;
  version: number;
  /** `noise` holds the shared noise variances of a single model, by name. */
  search?: Search & { noise?: Record<string, number> };
}

/** Models without a link. The leading one is at the top, and an average lists all that it has. */
export interface GaussianJSON extends Header {
  kernel: KernelJSON;
  mean: Model["mean"];
  solver: Model["solver"];
  inducing?: number | MeasurementJSON[];
  data: ObservationsJSON;
  virtual?: VirtualJSON;
  members?: {
    weight: number;
    kernel: KernelJSON;
    noise: number[];
    shared?: Record<string, number>;
    virtual?: VirtualJSON;
  }[];
}

export interface ProblemJSON {
  kernel: KernelJSON;
  mean: Model["mean"];
  solver: Model["solver"];
  link?: Model["link"];
  /** A function cannot be saved, and must be given again. */
  offset?: number | StepsJSON | "function";
  cells: ShapesJSON & { volume: number[]; width: readonly number[] };
  /** The sums, as a sparse matrix by rows. Infinite trials are null. */
  rows: Record<"start" | "cell" | "weight" | "values" | "noise", number[]> & {
    trials: (number | null)[];
    measurements?: MeasurementJSON[];
  };
  events?: Omit<Events, "weights"> & { weights?: number[] };
  noiseTerms: { name: string; weights: number[] }[];
  name?: string;
  probability: number;
}

/** Models with a link. Each member names the η that it was linearised around, and each η names its problem. */
export interface LinkedJSON extends Header {
  problems: ProblemJSON[];
  modes: { problem: number; eta: number[] }[];
  members: { weight: number; mode: number; values: number[]; converged: boolean }[];
}

/** A posterior as plain data. */
export type ModelJSON = GaussianJSON | LinkedJSON;

function observationsToJSON({ measurements, values, noise }: Observations): ObservationsJSON {
  return { measurements: measurements.map(measurementToJSON), values: Array.from(values), noise: Array.from(noise) };
}

function virtualToJSON({ parts: { virtual } }: GaussianMember): VirtualJSON | undefined {
  return virtual && { ...observationsToJSON(virtual), offset: virtual.offset, report: virtual.report };
}

function gaussianToJSON(
  leader: GaussianMember,
  members: readonly Weighted<GaussianMember>[],
): Omit<GaussianJSON, keyof Header> {
  const { kernel, mean, solver, inducing } = leader.model;
  const listed = members.map(({ weight, item }) => ({
    weight,
    kernel: item.model.kernel.toJSON(),
    noise: Array.from(item.data.noise),
    shared: item.parts.noise,
    virtual: virtualToJSON(item),
  }));
  return {
    kernel: kernel.toJSON(),
    mean,
    solver,
    inducing: typeof inducing === "object" ? inducing.map(measurementToJSON) : inducing,
    data: observationsToJSON(leader.data),
    virtual: virtualToJSON(leader),
    ...members.length > 1 && { members: listed },
  };
}

function problemToJSON({ model, cells, rows, events, noiseTerms, name, probability }: Problem): ProblemJSON {
  const { kernel, mean, solver, link, offset } = model;
  const { sums } = rows;
  const [start, cell, weight, values, noise] = [sums.start, sums.cell, sums.weight, rows.values, rows.noise]
    .map((list) => Array.from(list));
  const trials = Array.from(rows.trials, (count) => count < Infinity ? count : null);
  return {
    kernel: kernel.toJSON(),
    mean,
    solver,
    link,
    offset: offset instanceof Steps ? offset.toJSON() : typeof offset === "function" ? "function" : offset,
    cells: { ...shapesToJSON(cells.shapes), volume: Array.from(cells.volume), width: cells.width },
    rows: { start, cell, weight, values, noise, trials, measurements: rows.measurements?.map(measurementToJSON) },
    events: events && { ...events, weights: events.weights && Array.from(events.weights) },
    noiseTerms: noiseTerms.map(({ name, weights }) => ({ name, weights: Array.from(weights) })),
    name,
    probability,
  };
}

function linkedToJSON(members: readonly Weighted<LinkedMember>[]): Omit<LinkedJSON, keyof Header> {
  const modes = [...new Set(members.map(({ item }) => item.linear))];
  const problems = [...new Set(modes.map(({ problem }) => problem))];
  return {
    problems: problems.map(problemToJSON),
    modes: modes.map(({ problem, eta }) => ({ problem: problems.indexOf(problem), eta: Array.from(eta) })),
    members: members.map(({ weight, item }) => ({
      weight,
      mode: modes.indexOf(item.linear),
      values: Array.from(item.values),
      converged: item.diagnostics.converged,
    })),
  };
}

export function modelToJSON({ leader, members }: Mixture, search?: Search): ModelJSON {
  // Caveats are stored among the warnings, where every version of unbin finds and shows them.
  const warnings = [...new Set([...caveatNotes(leader.data), ...search?.warnings ?? []])];
  const noise = leader instanceof GaussianMember ? leader.parts.noise ?? {} : undefined;
  const stored = search || warnings.length ? { converged: true, ...search, noise, warnings } : undefined;
  const isFirstVersion = leader instanceof GaussianMember && members.length === 1;
  const body = leader instanceof GaussianMember
    ? gaussianToJSON(leader, members as Weighted<GaussianMember>[])
    : linkedToJSON(members as Weighted<LinkedMember>[]);
  return { format: MODEL_FORMAT, version: isFirstVersion ? 1 : MODEL_VERSION, ...body, search: stored };
}
