import {
  at,
  chart,
  eq,
  type Figure,
  functionSensitivity,
  gaussianScale,
  gp,
  linspace,
  panels,
  releaseFunction,
  table,
} from "unbin";
import { logGaussianDelta } from "../../lib/privacy/trusted/gaussian_scale.ts";
import { contest, contestFigure, type Problem } from "../malawi/contest.ts";
import { defaultCurveTable } from "../malawi/default_curve.ts";
import type { Context, Experiment } from "../mod.ts";
import { curvePanel, releaseBoth } from "../private_ages/curves.ts";
import { DELTA, fromPaper, PAPER, paperDraws, paperScale, SEEDED } from "../private_ages/paper.ts";
import { auditGaussian, type Suspect, withNoiseTimes } from "./audit.ts";

/**
 * The paper states ε and the inducing points. As in its worked example, l is their spacing. The rest is ours, from the
 * rough size of such fish.
 */
const EPSILON = 20, INDUCING = linspace(0, 160, 5).map((age) => at(age)), LENGTHSCALE = fromPaper(40);
const BOUNDS = [0, 5000] as const, MEAN = 2500, VARIANCE = 1500 ** 2, NOISE = 500 ** 2;
const KERNEL = eq({ variance: VARIANCE, lengthscale: LENGTHSCALE });
const MODELS = {
  "Inducing points": gp(KERNEL, { mean: MEAN, inducing: INDUCING }),
  "Full GP": gp(KERNEL, { mean: MEAN }),
};

/** The bounds, and as much again on each side. */
const SHOWN_LENGTHS = [-5000, 10_000] as const;

/** Runs of an audit. The paper's noise is cheap to draw, and close to the line, so it gets these at either size. */
const MANY_TRIALS = 20_000;

const trueDelta = (scale: number): number => Math.exp(logGaussianDelta(EPSILON, 1 / scale));

function noiseTable(context: Context, ages: number[]): void {
  const right = gaussianScale({ epsilon: EPSILON, delta: DELTA }), sd = Math.sqrt(VARIANCE);
  const rows = Object.entries(MODELS).map(([model, prior]) => {
    const options = { noise: NOISE, change: BOUNDS[1] - BOUNDS[0] };
    const { paper, exact } = functionSensitivity(prior, ages.map((age) => at(age)), options);
    const theirs = paper * paperScale(EPSILON);
    return [model, paper, exact, sd * theirs, trueDelta(theirs / exact), sd * exact * right] as const;
  });
  const columns = ["model", "paper's bound", "exact sensitivity", "paper's noise sd", "its true δ", "exact noise sd"];
  const notes = [
    `The paper's scale is too small at this ε and its bound too large. "Its true δ" counts both, and 0 means below 1e-300.`,
  ];
  context.table("noise", table({ title: `Noise for ε = ${EPSILON}, δ = ${DELTA}`, columns, rows, notes }));
  context.compare({
    quantity: "True δ of the paper's scale at ε = 20, for a tight sensitivity",
    published: DELTA,
    ours: trueDelta(paperScale(EPSILON)),
    tolerance: { relative: 0.01 },
    note: "Its formula for the scale is proved only for ε < 1.",
    data: "none",
  });
}

/** Whether inducing points help depends on the lengthscale, which the paper does not state. */
function lengthscaleFigure(ages: number[]): Figure {
  const x = linspace(20, 100, 17), measurements = ages.map((age) => at(age));
  const layers = Object.keys(MODELS).flatMap((model, k) => {
    const found = x.map((l) => {
      const prior = gp(eq({ lengthscale: fromPaper(l) }), { inducing: k === 0 ? INDUCING : undefined });
      return functionSensitivity(prior, measurements, { noise: NOISE / VARIANCE });
    });
    return [
      { kind: "line", name: `${model}, paper's bound`, x, y: found.map(({ paper }) => paper), colour: k, dash: true },
      { kind: "line", name: `${model}, exact`, x, y: found.map(({ exact }) => exact), colour: k },
    ] as const;
  });
  return chart({ x: "The paper's lengthscale l (days)", y: "Sensitivity per unit of length", logY: true }, layers);
}

function audit(context: Context, ages: number[]): void {
  const trials = context.full ? MANY_TRIALS : 800,
    random = context.random.stream("audit"),
    prior = MODELS["Inducing points"];
  context.settings({ auditTrials: trials });
  const measurements = ages.map((age) => at(age)),
    options = { bounds: BOUNDS, noise: NOISE, epsilon: EPSILON, delta: DELTA };
  const posterior = (values: number[]) => prior.condition(measurements, values, { noise: NOISE });
  const ours: Suspect = {
    rows: ages.length,
    bounds: BOUNDS,
    noiseless: (values) => posterior(values).predictMean(INDUCING),
    releases: (values) => () =>
      releaseFunction(prior, measurements, values, { ...options, random }).predictMean(INDUCING),
  };
  const { exact } = functionSensitivity(prior, measurements, { noise: NOISE, change: BOUNDS[1] - BOUNDS[0] });
  const papers: Suspect = {
    ...ours,
    releases(values) {
      const scale = exact * paperScale(EPSILON);
      const draws = paperDraws(posterior(values), INDUCING, { scale, count: 2 * MANY_TRIALS, random });
      return () => draws.pop()!;
    },
  };
  const suspects = [
    ["our release", ours, { atMost: EPSILON }],
    ["the paper's scale at the exact sensitivity", papers, { atLeast: EPSILON }],
    ["our release with half its noise", withNoiseTimes(0.5, ours), { atLeast: EPSILON }],
  ] as const;
  const rows = suspects.map(([name, suspect, target]) => {
    const runs = suspect === papers ? MANY_TRIALS : trials,
      bound = auditGaussian(suspect, { delta: DELTA, trials: runs });
    const note = "atLeast" in target ? "The audit should refute the claim of ε = 20." : undefined;
    context.compare({ quantity: `Audited lower bound on ε: ${name}`, ours: bound, ...target, note });
    return [name, runs, EPSILON, bound, bound > EPSILON ? "refuted" : "stands"];
  });
  const notes = ["So many runs on each of the two worst neighbours. The bounds have 99.8% confidence."];
  context.table(
    "audit",
    table({ title: "Audit", columns: ["noise", "runs", "claimed ε", "ε is at least", "claim"], rows, notes }),
  );
}

export default {
  title: "Private lengths of fish",
  question: "Do inducing points make a private growth curve usable on 33 fish, and does its guarantee hold at ε = 20?",
  paper: PAPER,
  async run(context) {
    const { value: fish } = await context.data("fish");
    const [ages, lengths] = [fish.age, fish.length].map((column) =>
      column.filter((_, i) => fish.temperature[i] !== 31)
    );
    const draws = context.full ? 400 : 12;
    context.settings({ EPSILON, DELTA, BOUNDS, MEAN, VARIANCE, LENGTHSCALE, NOISE, draws });
    context.compare({
      quantity: "Fish outside the 31 °C tank",
      published: 33,
      ours: ages.length,
      tolerance: { absolute: 0 },
    });

    const [sparse, full] = Object.entries(MODELS).map(([model, prior]) =>
      releaseBoth(prior, {
        x: ages,
        y: lengths,
        grid: linspace(0, 160, 81),
        options: { bounds: BOUNDS, noise: NOISE, epsilon: EPSILON },
        count: 5,
        random: context.random.stream(model),
      })
    );
    const axes = { x: "Age (days)", y: "Length (unit not stated)", yRange: SHOWN_LENGTHS };
    const charts = (["paper", "exact"] as const).flatMap((noise) =>
      [sparse, full].map((both, k) => {
        const sd = Math.round(both[noise].noiseSd).toLocaleString("en");
        const title = `${Object.keys(MODELS)[k]}\n${noise === "paper" ? "Paper's" : "Exact"} noise: sd ${sd}`;
        return curvePanel(both[noise], "Fish", { ...axes, title });
      })
    );
    context.figure("curves", panels(charts, { columns: 2 }).withNote(SEEDED), {
      caption:
        "Figure 2, at ε = 20, on one scale: the paper's noise above, which runs off it, and the exact noise below.",
    });
    const [theirs, ours] = [sparse.paper, sparse.exact].map(({ noiseSd }) => Math.round(noiseSd).toLocaleString("en"));
    context.finding(
      `With inducing points at ε = ${EPSILON}, the paper adds noise with a standard deviation of ${theirs} to lengths ` +
        `that are at most ${BOUNDS[1].toLocaleString("en")}. The exact sensitivity needs only ${ours}.`,
      "curves",
    );
    noiseTable(context, ages);
    context.figure("sensitivity", lengthscaleFigure(ages), {
      caption:
        "The sensitivity at unit kernel variance. The other figures use l = 40 days, the inducing points' spacing.",
    });
    audit(context, ages);

    const problem: Problem = {
      positions: [ages],
      values: lengths,
      bounds: BOUNDS,
      noise: NOISE,
      full: MODELS["Full GP"],
      sparse: MODELS["Inducing points"],
      edges: [linspace(0, 160, 6)],
    };
    const results = contest(problem, { draws, random: context.random.stream("contest") });
    context.figure("errors", contestFigure(results, "RMSE of length (unit not stated)"), {
      caption:
        `Error against ε at the same true guarantee, over ${draws} draws. Input noise uses five bins of 32 days.`,
    });
    await defaultCurveTable(context, { x: ages, y: lengths, bounds: BOUNDS }, "length (unit not stated) by age");
  },
} satisfies Experiment;
