import { caveatsIn, mark } from "../base/caveats.ts";
import { finite, knownOptions, nonNegative, numbers, perItem, positive } from "../base/checks.ts";
import { InputError } from "../base/errors.ts";
import { openStored } from "../base/formats.ts";
import type { CovarianceFunction } from "../kernels/custom.ts";
import { kernelFromJSON } from "../kernels/restore.ts";
import { measurementFromJSON } from "../regions/restore.ts";
import { shapesFromJSON } from "../regions/shapes.ts";
import { Steps } from "../regions/steps.ts";
import { Linearised } from "./laplace.ts";
import { GaussianMember } from "./members/gaussian.ts";
import { LinkedMember } from "./members/linked.ts";
import type { Member, Weighted } from "./members/member.ts";
import { Mixture } from "./members/mixture.ts";
import { type Data, observe, type OffsetFunction } from "./model.ts";
import { Posterior } from "./posterior.ts";
import { gp } from "./prior.ts";
import { Problem } from "./problem.ts";
import {
  type GaussianJSON,
  type LinkedJSON,
  MODEL_FORMAT,
  MODEL_VERSION,
  type ModelJSON,
  type ObservationsJSON,
  type ProblemJSON,
} from "./saved.ts";

export interface RestoreOptions {
  /** The functions of the model's custom kernels, by name. */
  kernels?: Record<string, CovarianceFunction>;
  /** The model's offset, if that was a function. */
  offset?: OffsetFunction;
}

function restored({ measurements, values, noise }: ObservationsJSON): Data {
  return observe(measurements.map(measurementFromJSON), values, noise);
}

function gaussianMembers(json: GaussianJSON, options: RestoreOptions): Weighted<Member>[] {
  const inducing = typeof json.inducing === "object" ? json.inducing.map(measurementFromJSON) : json.inducing;
  const data = mark(restored(json.data), caveatsIn(json.search?.warnings ?? []));
  const only = {
    weight: 1,
    kernel: json.kernel,
    noise: json.data.noise,
    shared: json.search?.noise,
    virtual: json.virtual,
  };
  return (json.members ?? [only]).map(({ weight, kernel, noise, shared, virtual }) => {
    const { model } = gp(kernelFromJSON(kernel, options.kernels), { mean: json.mean, solver: json.solver, inducing });
    const sites = virtual && { ...restored(virtual), offset: finite(virtual.offset, "offset"), report: virtual.report };
    const own = { ...data, noise: perItem(noise, "noise", data.values.length, nonNegative) };
    return {
      weight: positive(weight, "A weight"),
      item: new GaussianMember(model, own, { virtual: sites, noise: shared }),
    };
  });
}

function problemFromJSON(json: ProblemJSON, options: RestoreOptions): Problem {
  const { mean, solver, link, offset, rows, events } = json;
  if (offset === "function" && !options.offset) {
    throw new InputError("The model's offset was a function, which a file cannot hold. Pass it again as `offset`.");
  }
  const { model } = gp(kernelFromJSON(json.kernel, options.kernels), { mean, solver, link });
  model.offset = typeof offset === "object"
    ? Steps.fromJSON(offset, "the offset")
    : offset === "function"
    ? options.offset
    : offset;
  const shapes = shapesFromJSON(json.cells);
  const count = rows.values.length;
  const [start, cell] = [rows.start, rows.cell].map((list) => Int32Array.from(list));
  if (start.length !== count + 1 || start[count] !== cell.length || cell.some((j) => j < 0 || j >= shapes.count)) {
    throw new TypeError("its sums do not match its cells");
  }
  return new Problem({
    model,
    cells: { shapes, volume: perItem(json.cells.volume, "volume", shapes.count, positive), width: json.cells.width },
    rows: {
      sums: { count, start, cell, weight: perItem(rows.weight, "weight", cell.length) },
      values: numbers(rows.values, "values"),
      noise: perItem(rows.noise, "noise", count, nonNegative),
      trials: Float64Array.from(rows.trials, (trials) => trials ?? Infinity),
      measurements: rows.measurements?.map(measurementFromJSON),
    },
    events: events && { ...events, weights: events.weights && perItem(events.weights, "weights", shapes.count) },
    noiseTerms: json.noiseTerms.map(({ name, weights }) => ({ name, weights: perItem(weights, name, count) })),
    name: json.name,
    probability: positive(json.probability, "A probability"),
  });
}

function linkedMembers(json: LinkedJSON, options: RestoreOptions): Weighted<Member>[] {
  const problems = json.problems.map((problem) => problemFromJSON(problem, options));
  for (const { rows } of problems) mark(rows.values, caveatsIn(json.search?.warnings ?? []));
  const modes = json.modes.map(({ problem, eta }) =>
    new Linearised(problems[problem], perItem(eta, "eta", problems[problem].base.length))
  );
  return json.members.map(({ weight, mode, values, converged }) => {
    const linear = modes[mode];
    const own = perItem(values, "values", linear.problem.parameters.length, nonNegative);
    return {
      weight: positive(weight, "A weight"),
      item: new LinkedMember({ linear, inference: linear.infer(own), converged }, own),
    };
  });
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
  knownOptions(options, "modelFromJSON", ["kernels", "offset"]);
  return openStored(source, { format: MODEL_FORMAT, version: MODEL_VERSION, what: "model" }, (json: ModelJSON) => {
    const members = "problems" in json ? linkedMembers(json, options) : gaussianMembers(json, options);
    return new Posterior(new Mixture(members), json.search);
  });
}
