import { linspace } from "unbin";
import { average } from "../../lib/math/statistics.ts";
import type { Context, Experiment } from "../mod.ts";
import { accuracyTable, MODELS, outcomeTable, sceneFigure } from "./exhibits.ts";
import { type Job, type Outcome, type Settings, type Split, type Training, TRAININGS } from "./methods.ts";
import { BLOCK, holdOut, labelledPixels, pick, type Pixels, standardiser } from "./pixels.ts";

/** The squared loss has the paper's grid. The paper does not give the SVM's, and ours spans C = 1/2λ from 1/16 to 16. */
const FULL: Settings = {
  bins: 10,
  fewerBins: 8,
  bagged: 21,
  pilots: 3,
  grids: {
    squared: { omega: linspace(0.6, 1, 9), lambda: linspace(0.08, 0.12, 9) },
    hinge: { omega: [4, 2, 1, 0.5, 0.25], lambda: [8, 2, 1 / 2, 1 / 8, 1 / 32] },
  },
};
const QUICK: Settings = {
  bins: 5,
  fewerBins: 4,
  bagged: 5,
  pilots: 1,
  grids: { squared: { omega: [0.6, 1], lambda: [0.1] }, hinge: { omega: [1, 0.5], lambda: [1 / 2, 1 / 8] } },
};
const QUICK_PIXELS = 4000;

/** "sample" also gives the bagged classifier. */
const METHODS: [Job["model"], Training[]][] = [
  ["squared", ["sample", "majority", "fuzzy"]],
  ["hinge", ["sample", "majority", "fuzzy", "all", "fewerBins", "clusters"]],
  ["gp", ["boxes", "centres"]],
];

/** Accuracy in per cent, and support vectors, from tables 5.1 and 5.2 and the text after them. */
const PUBLISHED: [Job["model"], Training, number, number?][] = [
  ["squared", "sample", 71.40],
  ["squared", "bagged", 77.77],
  ["squared", "majority", 75.86],
  ["squared", "fuzzy", 79.22],
  ["hinge", "sample", 85.09, 350],
  ["hinge", "bagged", 86.07, 7350],
  ["hinge", "majority", 86.08, 210],
  ["hinge", "all", 86.46, 8630],
  ["hinge", "fewerBins", 85.64, 143],
  ["hinge", "clusters", 85.72, 145],
];

function divide(pixels: Pixels, blocked: boolean, { random }: Context): Split {
  const [training, test] = holdOut(pixels, { every: 2, blocked, random }), scale = standardiser(training);
  const [inner, tuning] = holdOut(scale(training), { every: 3, blocked, random });
  return { training: scale(training), inner, tuning, test: scale(test), blocked };
}

/** Our figures are means over the scenes, split at random as in the paper. */
function compare(context: Context, outcomes: readonly Outcome[]): void {
  const ours = (model: string, training: Training, key: "accuracy" | "supportVectors" | "reducingSeconds"): number =>
    average(outcomes.filter((item) => item.model === model && item.training === training).map((item) => item[key]));
  const elsewhere = {
    comparable: false,
    needsFull: true,
    note: "The paper's scene is not available, and ours is from others.",
  };
  for (const [model, training, accuracy, vectors] of PUBLISHED) {
    const method = `${MODELS[model]}: ${TRAININGS[training]}`;
    context.compare({
      quantity: `${method}: accuracy (%)`,
      published: accuracy,
      ours: ours(model, training, "accuracy"),
      tolerance: { absolute: 1 },
      ...elsewhere,
    });
    if (vectors === undefined) continue;
    context.compare({
      quantity: `${method}: support vectors`,
      published: vectors,
      ours: ours(model, training, "supportVectors"),
      tolerance: { relative: 0.1 },
      ...elsewhere,
    });
  }
  context.compare({
    quantity: "Time of k-means over that of binning",
    published: 376,
    ours: ours("hinge", "clusters", "reducingSeconds") / ours("hinge", "fewerBins", "reducingSeconds"),
    tolerance: { relative: 0.5 },
    timing: true,
    ...elsewhere,
  });
  const [binned, whole, sampled] = (["majority", "all", "sample"] as const)
    .map((training) => ours("hinge", training, "accuracy").toFixed(1));
  context.finding(
    `A support vector machine labels ${binned}% of held-out pixels rightly when trained on bins, ${whole}% when ` +
      `trained on every pixel, and ${sampled}% when trained on a small random sample.`,
    "scenes",
  );
  // The paper's conclusions, unlike its figures, should carry over to other scenes.
  const gap = (model: string, a: Training, b: Training): number =>
    ours(model, a, "accuracy") - ours(model, b, "accuracy");
  const room = Math.abs(ours("hinge", "all", "accuracy") - ours("squared", "sample", "accuracy"));
  const claims = [
    {
      quantity: "Squared loss: weighted fuzzy bins less a sample",
      ours: gap("squared", "fuzzy", "sample"),
      published: 7.82,
      note:
        `On these scenes a sample is within ${room.toFixed(1)} points of the SVM on all pixels, so bins have little ` +
        "to gain. On the paper's it was 15 points behind.",
      atLeast: 0,
    },
    {
      quantity: "SVM: bin centres less a sample",
      ours: gap("hinge", "majority", "sample"),
      published: 0.99,
      atLeast: 0,
    },
    { quantity: "SVM: all pixels less bin centres", ours: gap("hinge", "all", "majority"), published: 0.38, atMost: 1 },
    { quantity: "SVM: k-means less bins", ours: gap("hinge", "clusters", "fewerBins"), published: 0.08, atMost: 1 },
  ];
  for (const claim of claims) {
    const note = "A conclusion of the paper, tested on other scenes.";
    context.compare({ note, ...claim, quantity: `${claim.quantity} (points of accuracy)`, needsFull: true });
  }
}

export default {
  title: "Detecting polar clouds from bins",
  question: "Can a classifier trained on a few hundred bins match one trained on every pixel?",
  paper: "Shi and Yu, Binning in Gaussian Kernel Regularization",
  async run(context) {
    const { full, random } = context, settings = full ? FULL : QUICK;
    const scenes = (await context.data("polar-clouds")).value.scenes.slice(0, full ? undefined : 1);
    const splits = scenes.flatMap((scene) => {
      const all = labelledPixels(scene),
        pixels = full ? all : pick(all, random.permutation(all.y.length, QUICK_PIXELS));
      return [false, true].map((blocked) => divide(pixels, blocked, context));
    });
    const names = scenes.flatMap(({ scene }) => [`Scene ${scene}, random`, `Scene ${scene}, blocked`]);
    const sizes = splits.map((
      { training, test },
      s,
    ) => [names[s], { training: training.y.length, test: test.y.length }]);
    context.settings({ ...settings, block: BLOCK, pixels: Object.fromEntries(sizes) });

    const jobs = splits.flatMap((_, split) =>
      METHODS.flatMap(([model, trainings]) => trainings.map((training): Job => ({ split, model, training })))
    );
    const task = { module: import.meta.resolve("./methods.ts"), name: "runJob" };
    const outcomes = (await context.replicates<Outcome[]>("Classifiers", task, jobs, { splits, settings })).flat();

    context.figure("scenes", sceneFigure(scenes), {
      caption: "Figure 5.3, on other scenes: the local variation of the red radiance, and the expert's labels.",
    });
    context.table("accuracy", accuracyTable(outcomes, names), {
      caption:
        `A random split holds out half the pixels, and a blocked one half the squares of ${BLOCK} by ${BLOCK} pixels.`,
    });
    const isRival = ({ training }: Outcome): boolean => training === "fewerBins" || training === "clusters";
    const tables: [string, string, (outcome: Outcome) => boolean][] = [
      ["squared-loss", "Table 5.1: the squared loss", ({ model }) => model === "squared"],
      ["svm", "Table 5.2: the SVM", (outcome) => outcome.model === "hinge" && !isRival(outcome)],
      ["k-means", "Bins against k-means, for the SVM", isRival],
      ["boxes", "The Gaussian process", ({ model }) => model === "gp"],
    ];
    for (const [id, title, belongs] of tables) context.table(id, outcomeTable(title, outcomes.filter(belongs), names));
    compare(context, outcomes.filter(({ split }) => !splits[split].blocked));
  },
} satisfies Experiment;
