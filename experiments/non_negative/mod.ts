/** Section 5.2 of Smith, Lawrence and Álvarez: virtual points keep a density from going negative. */
import { at, chart, eq, fit, type FitOptions, gp, interval, linspace, panels, table, total } from "unbin";
import type { Figure, Layer, Posterior } from "unbin";
import { normalCdf, normalPdf } from "../../lib/math/special.ts";
import { extent } from "../../lib/math/statistics.ts";
import type { Experiment } from "../mod.ts";

const STARTS = [0, 2, 4, 6, 18, 20, 22, 24], TOTALS = [70, 60, 40, 10, 10, 40, 60, 70], WIDTH = 2, END = 26;
const BINS = STARTS.map((from) => total(interval(from, from + WIDTH)));
const X = linspace(0, END, 209), POINTS = X.map((x) => at(x));

/** The paper's probit has unit scale. The library's default is far sharper. */
const MODELS = {
  free: { name: "Unconstrained", nonNegative: false },
  paper: { name: "Constrained, ν = 1", nonNegative: { count: 53, softness: 1 } },
  sharp: { name: "Constrained, default ν", nonNegative: { count: 53 } },
};
const data = "synthetic";

function fitted(model: keyof typeof MODELS, options: FitOptions = {}): Promise<Posterior> {
  return fit(gp(eq()), BINS, TOTALS, { noise: 1, nonNegative: MODELS[model].nonNegative, ...options });
}

/** The log marginal likelihood at the paper's lengthscale l, with the best variance for it. */
async function evidence(model: keyof typeof MODELS, l: number): Promise<number> {
  return (await fitted(model, { fixed: { lengthscale: l / Math.SQRT2 } })).logMarginalLikelihood;
}

/** E[g Φ(g)] for g ~ N(f, 1), which is near f above zero and near zero below. */
function link(f: number): number {
  return f * normalCdf(f / Math.SQRT2) + normalPdf(f / Math.SQRT2) / Math.SQRT2;
}

function panel(title: string, posterior: Posterior): Figure {
  const { mean: y, lower, upper } = posterior.predict(POINTS);
  const ticks = posterior.virtualPoints.map(({ region }) => region.low[0]);
  const to = STARTS.map((from) => from + WIDTH);
  const height = TOTALS.map((value) => value / WIDTH);
  const layers: Layer[] = [
    { kind: "bins", name: "Observed totals ÷ width", from: STARTS, to, height, colour: "grey" },
    { kind: "line", name: "Posterior mean", x: X, y, lower, upper, band: "95% interval", colour: 0 },
  ];
  if (ticks.length) {
    layers.push({
      kind: "points",
      name: "Virtual points",
      x: ticks,
      y: ticks.map(() => -10),
      size: 3,
      colour: "black",
    });
  }
  return chart({ title, x: "Position", y: "Density", xRange: [-0.5, END + 0.5], yRange: [-35, 60] }, layers);
}

export default {
  title: "Keeping a density non-negative",
  question: "Eight totals fall towards a gap in the data. What stops the fitted density from going below zero there?",
  paper: "Smith, Lawrence and Álvarez, Gaussian Process Regression for Binned Data, sections 3 and 5.2",
  async run(context) {
    context.settings({ starts: STARTS, width: WIDTH, totals: TOTALS, noise: 1, models: MODELS });
    const fits = { free: await fitted("free"), paper: await fitted("paper"), sharp: await fitted("sharp") };
    const l = (model: keyof typeof fits): number => Math.SQRT2 * fits[model].hyperparameters.lengthscale;

    const constrained = fits.paper.predictMean(POINTS);
    const [linkShift, sharpShift] = [constrained.map(link), fits.sharp.predictMean(POINTS)]
      .map((other) => extent(other.map((value, i) => Math.abs(value - constrained[i])))[1].toPrecision(2));
    const figure = panels([panel(MODELS.free.name, fits.free), panel(MODELS.paper.name, fits.paper)]);
    context.figure("constraint", figure, {
      caption: "Figure 2. Without the constraint the density dives below zero. With it the lengthscale is shorter, " +
        "and the gap is less certain. The link through which the paper draws its curve would move the mean by at " +
        `most ${linkShift}, and the library's default ν by ${sharpShift}.`,
      data,
    });

    const summary = (["free", "paper", "sharp"] as const).map((model) => {
      const posterior = fits[model], gap = posterior.predict([total(interval(8, 18))]);
      return {
        "model": MODELS[model].name,
        "l": l(model),
        "lowest mean": extent(posterior.predictMean(POINTS))[0],
        "total in the gap": gap.mean[0],
        "its sd": gap.sd[0],
        "log likelihood": posterior.logMarginalLikelihood,
        "converged": posterior.report.converged,
      };
    });
    context.table("fits", table(summary, { notes: ["l is the paper's lengthscale, √2 times the library's."] }), {
      caption: "The three fits. The gap runs from 8 to 18.",
      data,
    });

    const [free, paper] = summary.map((row) => row["lowest mean"].toFixed(1));
    context.finding(
      `Left free, the density dives to ${free} in the gap. With the constraint its lowest value is ${paper}.`,
      "constraint",
    );

    for (const [model, published] of [["free", 10.37], ["paper", 4.36]] as const) {
      const shortfall = fits[model].logMarginalLikelihood - await evidence(model, published);
      context.compare({
        quantity: `Lengthscale l, ${MODELS[model].name.toLowerCase()}`,
        published,
        ours: l(model),
        tolerance: { absolute: 0.01 },
        note: `The likelihood is flat here: the printed value lies ${shortfall.toPrecision(1)} below its log maximum.`,
        data,
      });
    }
  },
} satisfies Experiment;
