/** The classifiers of tables 5.1 and 5.2, and ours beside them. Test pixels are used only to score. */
import {
  at,
  baggedClassifier,
  bin,
  classifier,
  type ClassifierOptions,
  eq,
  fit,
  gp,
  labelledBins,
  labelledClusters,
  type LabelledRows,
  type Random,
} from "unbin";
import { measurementsOf } from "../../lib/binning/classify/model.ts";
import { average, sum } from "../../lib/math/statistics.ts";
import type { Replicate } from "../mod.ts";
import { pick, type Pixels } from "./pixels.ts";

/** One division of a scene. `inner` and `tuning` divide `training` in the same way. */
export interface Split {
  training: Pixels;
  inner: Pixels;
  tuning: Pixels;
  test: Pixels;
  blocked: boolean;
}

export interface Settings {
  /** Bins along each axis, and along each axis in the comparison with k-means. */
  bins: number;
  fewerBins: number;
  bagged: number;
  /** The samples whose mean accuracy tunes the classifiers of random samples. */
  pilots: number;
  grids: Record<Loss, { omega: number[]; lambda: number[] }>;
}

type Loss = "squared" | "hinge";

export const TRAININGS = {
  sample: "Random sample",
  bagged: "Bagged samples",
  majority: "Bin centres, majority labels",
  fuzzy: "Bin centres, fuzzy labels and weights",
  all: "All training pixels",
  fewerBins: "Fewer bins, majority labels",
  clusters: "k-means centres, majority labels",
  boxes: "Bins as boxes",
  centres: "Bins as their centres",
} as const;
export type Training = keyof typeof TRAININGS;

export interface Job {
  split: number;
  model: Loss | "gp";
  training: Training;
}

export interface Outcome extends Job {
  /** In per cent of the test pixels. */
  accuracy: number;
  standardError: number;
  points: number;
  supportVectors: number;
  omega: number | null;
  lambda: number | null;
  /** The time to reduce the training pixels once, and the time of everything up to the trained classifier. */
  reducingSeconds: number;
  seconds: number;
}

type Result = Omit<Outcome, "split" | "model">;

const since = (began: number): number => (performance.now() - began) / 1000;

/** Neighbouring pixels err together, so where squares were held out the standard error is clustered by square. */
function scored(labels: Float64Array[], { test, blocked }: Split): Pick<Outcome, "accuracy" | "standardError"> {
  const right = test.y.map((label, i) => average(labels.map((guesses) => Number(guesses[i] === label))));
  const share = average(right), units = [...Map.groupBy(right.keys(), (i) => blocked ? test.block[i] : i).values()];
  const squares = sum(units.map((members) => sum(members.map((i) => right[i] - share)) ** 2));
  const standardError = Math.sqrt(squares * units.length / (units.length - 1)) / right.length;
  return { accuracy: 100 * share, standardError: 100 * standardError };
}

/** The paper's classifier at ω and λ. Weights are taken relative to their mean, which is λ_B = mλ/n once more. */
function optionsAt(
  loss: Loss,
  { omega, lambda }: { omega: number; lambda: number },
  rows: LabelledRows,
): ClassifierOptions {
  const scaled = lambda * average(rows.weights ?? [1]);
  if (loss === "hinge") return { loss, kernel: eq({ lengthscale: omega }), lambda: scaled };
  const kernel = eq({ lengthscale: omega, variance: 1 / (Math.sqrt(2 * Math.PI) * omega) });
  return { loss, kernel, lambda: scaled, mean: 0 };
}

/** The pair on the grid whose classifiers, one for each set of rows, do best on the tuning pixels. */
async function tune(
  sets: LabelledRows[],
  tuning: Pixels,
  { loss, grids }: { loss: Loss } & Settings,
): Promise<{ omega: number; lambda: number }> {
  const pairs = grids[loss].omega.flatMap((omega) => grids[loss].lambda.map((lambda) => ({ omega, lambda })));
  const totals = pairs.map(() => 0);
  for (const [p, pair] of pairs.entries()) {
    for (const rows of sets) totals[p] += (await classifier(rows, optionsAt(loss, pair, rows))).accuracy(tuning);
  }
  return pairs[totals.indexOf(Math.max(...totals))];
}

async function reduce(pixels: Pixels, how: Training, settings: Settings, random: Random): Promise<LabelledRows> {
  if (how === "all") return pixels;
  const groups = how === "clusters"
    ? await labelledClusters(pixels, { clusters: settings.fewerBins ** 3, random })
    : labelledBins(pixels, { bins: how === "fewerBins" ? settings.fewerBins : settings.bins });
  return how === "fuzzy" ? groups : { x: groups.x, y: groups.majority };
}

async function onReduced(
  split: Split,
  { loss, training, random }: { loss: Loss; training: Training; random: Random },
  settings: Settings,
): Promise<Result[]> {
  const began = performance.now();
  const pair = await tune([await reduce(split.inner, training, settings, random)], split.tuning, { loss, ...settings });
  const reducing = performance.now(), rows = await reduce(split.training, training, settings, random);
  const reducingSeconds = training === "all" ? 0 : since(reducing);
  const model = await classifier(rows, optionsAt(loss, pair, rows));
  const cost = { points: rows.y.length, supportVectors: model.supportVectors, reducingSeconds, seconds: since(began) };
  return [{ training, ...pair, ...cost, ...scored([model.predict(split.test.x)], split) }];
}

/** Samples with as many pixels as there are occupied bins: the mean of their classifiers, and their vote. */
async function onSamples(split: Split, loss: Loss, settings: Settings, random: Random): Promise<Result[]> {
  const { inner, training, test } = split, size = labelledBins(training, { bins: settings.bins }).length;
  const began = performance.now(), count = settings.bagged;
  const pilots = Array.from({ length: settings.pilots }, () => pick(inner, random.permutation(inner.y.length, size)));
  const pair = await tune(pilots, split.tuning, { loss, ...settings }), tuningSeconds = since(began);
  const bag = await baggedClassifier(training, { ...optionsAt(loss, pair, training), size, count, random });
  const seconds = since(began), common = { ...pair, reducingSeconds: 0 };
  return [{
    training: "sample",
    ...common,
    points: size,
    supportVectors: Math.round(bag.supportVectors / count),
    seconds: tuningSeconds / pilots.length + (seconds - tuningSeconds) / count,
    ...scored(bag.members.map((member) => member.predict(test.x)), split),
  }, {
    training: "bagged",
    ...common,
    points: size * count,
    supportVectors: bag.supportVectors,
    seconds,
    ...scored([bag.predict(test.x)], split),
  }];
}

/** A Gaussian process on the bins' shares of cloud. The marginal likelihood tunes it, so it needs no tuning pixels. */
async function onProcess(split: Split, training: Training, settings: Settings): Promise<Result[]> {
  const began = performance.now(), bins = bin(split.training, { bins: settings.bins, spacing: "quantile" });
  const reducingSeconds = since(began), { measurements, values, options } = bins.observations("mean");
  const observed = training === "boxes" ? measurements : bins.centres.map((centre) => at(centre));
  const posterior = await fit(gp(eq(), { mean: 0.5 }), observed, values, { ...options, restarts: 1 });
  const cost = { points: bins.length, supportVectors: bins.length, reducingSeconds, seconds: since(began) };
  const labels = posterior.predictMean(measurementsOf(split.test.x)).map((share) => Number(share > 0.5));
  return [{ training, omega: null, lambda: null, ...cost, ...scored([labels], split) }];
}

export async function runJob(
  job: Job,
  { shared: { splits, settings }, random }: Replicate<{ splits: Split[]; settings: Settings }>,
): Promise<Outcome[]> {
  const { model, training } = job, split = splits[job.split];
  const results = model === "gp"
    ? await onProcess(split, training, settings)
    : training === "sample"
    ? await onSamples(split, model, settings, random)
    : await onReduced(split, { loss: model, training, random }, settings);
  return results.map((result) => ({ ...job, ...result }));
}
