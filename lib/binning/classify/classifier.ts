import { finite, knownOptions, oneOf, positive, whole } from "../../base/checks.ts";
import { InputError, show } from "../../base/errors.ts";
import { checkpoints, type WorkOptions } from "../../base/work.ts";
import { gp } from "../../gp/mod.ts";
import { applyCovariance } from "../../kernels/covariance.ts";
import { checkKernel, type Kernel } from "../../kernels/kernel.ts";
import { eq } from "../../kernels/mod.ts";
import { Random } from "../../math/random.ts";
import { average, dot, sum } from "../../math/statistics.ts";
import { designOf } from "../../regions/design.ts";
import type { BinSummary } from "../bins/mod.ts";
import { LabelledPoints, type LabelledRows, pointsOf } from "./labelled.ts";
import { Classifier, measurementsOf, type Rule } from "./model.ts";
import { solveDual } from "./smo.ts";

/** Options of `classifier`. */
export interface ClassifierOptions extends WorkOptions {
  /** "hinge" (the default) is the support vector machine, and "squared" is regression on the labels. */
  loss?: "hinge" | "squared";
  /** By default `eq`, with each axis's standard deviation as its lengthscale. */
  kernel?: Kernel;
  /** The penalty. LIBSVM's C is weight/2λ. By default half the mean weight, so that C is 1 on average. */
  lambda?: number;
  /** "fuzzy" (the default) trains on each group's share of ones, and "majority" on its commoner label. */
  labels?: "fuzzy" | "majority";
  /** Whether a group counts as its number of rows (the default), or as one. */
  weighted?: boolean;
  /** For the squared loss: the share of ones far from all data. ½ by default, which favours neither class. */
  mean?: number;
  /** For the hinge loss: how far the optimality conditions may be missed. 0.001 by default, as in LIBSVM. */
  tolerance?: number;
}

const OPTIONS = ["loss", "kernel", "lambda", "labels", "weighted", "mean", "tolerance", "onProgress", "signal"];
const MOST_POINTS = { squared: 6000, hinge: 100_000 };

type Trained = Pick<Rule, "terms" | "warnings" | "score">;
type Settled = ClassifierOptions & { kernel: Kernel; lambda: number };

/** c = (K + λW⁻¹)⁻¹y, which is the mean of a Gaussian process whose noise variances are λ/w. */
function squared({ x, y, weights }: LabelledPoints, { kernel, lambda, mean = 0.5, ...work }: Settled): Trained {
  work.signal?.throwIfAborted();
  const posterior = gp(kernel, { mean: finite(mean, "`mean`"), solver: "dense" })
    .condition(measurementsOf(x), y, { noise: weights.map((weight) => lambda / weight) });
  work.onProgress?.(1, 1);
  return {
    terms: y.length,
    warnings: [],
    score: (points) => posterior.predictMean(points).map((share) => share - 0.5),
  };
}

/** A fuzzy label is two samples at one point, one of each class, so the loss is that of its rows moved to their centre. */
async function hinge({ x, y, weights }: LabelledPoints, options: Settled): Promise<Trained> {
  const { kernel, lambda, onProgress, signal } = options,
    tolerance = positive(options.tolerance ?? 1e-3, "`tolerance`");
  const samples = Array.from(y).flatMap((share, i) =>
    [share, share - 1].map((part) => ({ i, limit: part * weights[i] / (2 * lambda) })).filter(({ limit }) =>
      limit !== 0
    )
  );
  const points = measurementsOf(x), design = designOf(samples.map(({ i }) => points[i]), "x");
  const limits = Float64Array.from(samples, ({ limit }) => limit);
  const { beta, offset, converged } = await solveDual({ kernel, design, limits }, { tolerance, onProgress, signal });
  const net = new Float64Array(y.length);
  samples.forEach(({ i }, s) => net[i] += beta[s]);
  const support = designOf(points.filter((_, i) => net[i] !== 0), "x", x.length), coefficients = net.filter(Boolean);
  return {
    terms: support.size,
    warnings: converged ? [] : ["The solver stopped before it converged. Give a larger `lambda` or `tolerance`."],
    score: (points) => applyCovariance(kernel, designOf(points, "x"), support, coefficients).map((f) => f + offset),
  };
}

function defaultKernel({ x, weights }: LabelledPoints): Kernel {
  const total = sum(weights);
  return eq({
    lengthscale: x.map((axis) => {
      const offsets = axis.map((value) => value - axis[0]), centre = dot(weights, offsets) / total;
      return Math.sqrt(dot(weights, offsets.map((value) => (value - centre) ** 2)) / total) || 1;
    }),
  });
}

/** The points with the labels and weights that the options ask for, less those of no weight. */
function trainingPoints(data: LabelledRows | BinSummary, options: ClassifierOptions): LabelledPoints {
  const { labels = "fuzzy", weighted = true } = options, all = pointsOf(data);
  if (typeof weighted !== "boolean") throw new InputError(`\`weighted\` is ${show(weighted)}. Give true or false.`);
  const y = oneOf(labels, "`labels`", ["fuzzy", "majority"]) === "fuzzy" ? all.y : all.majority;
  return new LabelledPoints(all.x, y, weighted ? all.weights : all.weights.map(Math.sign))
    .pick([...y.keys()].filter((i) => all.weights[i] > 0));
}

async function train(points: LabelledPoints, options: ClassifierOptions): Promise<Rule> {
  const loss = oneOf(options.loss ?? "hinge", "`loss`", ["hinge", "squared"]);
  const foreign = loss === "hinge" ? "mean" : "tolerance";
  if (options[foreign] !== undefined) {
    throw new InputError(`The ${loss} loss has no \`${foreign}\`. Leave that option out.`);
  }
  if (points.length > MOST_POINTS[loss]) {
    throw new InputError(
      `There are ${points.length} training points, and the ${loss} loss takes ${MOST_POINTS[loss]}. ` +
        "Reduce them with labelledBins, or use fewer bins.",
    );
  }
  const kernel = options.kernel === undefined ? defaultKernel(points) : checkKernel(options.kernel, "`kernel`");
  const lambda = positive(options.lambda ?? average(points.weights) / 2, "`lambda`");
  const trained = await (loss === "hinge" ? hinge : squared)(points, { ...options, kernel, lambda });
  const settings = { ...kernel.hyperparameters, lambda, "training points": points.length };
  return { ...trained, name: `Classifier (${loss} loss, ${kernel.name})`, dimension: points.x.length, settings };
}

function finished(rule: Rule, { y }: LabelledPoints): Classifier {
  if (y.every((share) => share === y[0])) rule.warnings.push(`Every training label is ${y[0]}. Check the labels.`);
  return new Classifier(rule);
}

/**
 * Trains a kernel classifier on rows, or on their bins or clusters. It minimises Σ wᵢ loss(yᵢ, f(xᵢ)) + λ‖f‖².
 *
 * ```ts
 * import { classifier, labelledBins, Random } from "unbin";
 * const random = new Random(1), x = [random.normals(5000), random.normals(5000)];
 * const y = x[0].map((u, i) => Number(Math.hypot(u, x[1][i]) > 1));
 * const model = await classifier(labelledBins({ x, y }));
 * model.predict([[0, 2], [0, 2]]); // 0 at (0, 0) and 1 at (2, 2)
 * ```
 */
export async function classifier(
  data: LabelledRows | BinSummary,
  options: ClassifierOptions = {},
): Promise<Classifier> {
  knownOptions(options, "classifier", OPTIONS);
  const points = trainingPoints(data, options);
  return finished(await train(points, options), points);
}

/** Options of `baggedClassifier`: those of `classifier`, and these. */
export interface BaggingOptions extends ClassifierOptions {
  /** The rows in each sample, drawn without replacement. By default half of them, up to 1,000. */
  size?: number;
  /** How many classifiers vote. 21 by default. A tie gives the label 0. */
  count?: number;
  /** Draws the samples. Seeded with 0 by default. */
  random?: Random;
}

/** A bagged classifier, and the classifiers that vote in it. */
export type BaggedClassifier = Classifier & { readonly members: readonly Classifier[] };

/**
 * The majority vote of classifiers that are each trained on a random sample of the rows (Breiman, "Bagging Predictors").
 *
 * ```ts
 * import { baggedClassifier, Random } from "unbin";
 * const x = new Random(1).normals(2000), y = x.map((u) => Number(u > 0));
 * (await baggedClassifier({ x, y }, { size: 100, count: 5 })).predict([-1, 1]);
 * ```
 */
export async function baggedClassifier(rows: LabelledRows, options: BaggingOptions = {}): Promise<BaggedClassifier> {
  knownOptions(options, "baggedClassifier", [...OPTIONS, "size", "count", "random"]);
  const points = trainingPoints(rows, options), n = points.length, { random = new Random() } = options;
  const count = whole(options.count ?? 21, "`count`"),
    size = whole(options.size ?? Math.min(1000, (n + 1) >> 1), "`size`");
  if (size > n) throw new InputError(`\`size\` is ${size}, and there are only ${n} rows. Give a smaller size.`);
  const shared = { ...options, kernel: options.kernel ?? defaultKernel(points), onProgress: undefined };
  const rules: Rule[] = [], checkpoint = checkpoints(options);
  while (rules.length < count) {
    rules.push(await train(points.pick(random.permutation(n, size)), shared));
    await checkpoint(rules.length, count);
  }
  const vote = finished({
    ...rules[0],
    name: `${rules[0].name}, bagged ${count} times`,
    terms: sum(rules.map(({ terms }) => terms)),
    warnings: [...new Set(rules.flatMap(({ warnings }) => warnings))],
    score(questions): Float64Array {
      const votes = new Float64Array(questions.length);
      for (const rule of rules) rule.score(questions).forEach((score, i) => votes[i] += Number(score > 0));
      return votes.map((ones) => ones / count - 0.5);
    },
  }, points);
  return Object.assign(vote, { members: rules.map((rule) => new Classifier(rule)) });
}
