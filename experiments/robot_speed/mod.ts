/** Section 5.1 of Smith, Lawrence and Álvarez: a robot's speed from four distances. */
import { at, eq, fit, gp, interval, linspace, plot, table, total } from "unbin";
import { average } from "../../lib/math/statistics.ts";
import type { Experiment } from "../mod.ts";

/** The paper's table 1: start and end in seconds, and distance in metres. */
const LEGS = [[0, 8, 33.47], [2.5, 3.5, 3.49], [4, 6, 9.56], [7, 8, 8.27]];
const TIME = 5;
const data = "synthetic";

export default {
  title: "A robot's speed from four distances",
  question: "A robot's distance is known over four overlapping spans of time. How fast was it moving at five seconds?",
  paper: "Smith, Lawrence and Álvarez, Gaussian Process Regression for Binned Data, section 5.1",
  async run(context) {
    const legs = LEGS.map(([from, to]) => total(interval(from, to))), metres = LEGS.map((leg) => leg[2]);
    const level = average(metres.map((distance, i) => distance / legs[i].mass));
    context.settings({ legs: LEGS, time: TIME, priorMean: level });

    const means = [["Mean of the four speeds", level], ["Zero", 0], ["Estimated", "estimate"]] as const;
    const fits = await Promise.all(means.map(async ([name, mean]) => {
      const posterior = await fit(gp(eq(), { mean }), legs, metres);
      const { variance, lengthscale, noise } = posterior.hyperparameters;
      const [alone, noisy] = [0, noise].map((noise) => posterior.predict([at(TIME)], { noise }));
      const speed = alone.mean[0], [margin, noisyMargin] = [alone, noisy].map(({ upper }) => upper[0] - speed);
      return { name, posterior, variance, l: Math.SQRT2 * lengthscale, noise, speed, margin, noisyMargin };
    }));
    const [ours] = fits;

    const x = linspace(0, 10, 101), printed = ours.posterior.predict(x.map((t) => at(t)), { noise: ours.noise });
    const figure = plot(ours.posterior, {
      x: "Time (s)",
      y: "Speed (m/s)",
      over: interval(0, 10),
      layers: [
        ...[printed.lower, printed.upper].map((y) =>
          ({ kind: "line", name: "With the noise added, as printed", x, y, dash: true, colour: 1 }) as const
        ),
        { kind: "line", name: "From rest at 1 m/s²", x, y: x, dash: "dot", colour: "black" },
      ],
    });
    context.figure("speed", figure, {
      caption:
        "Figure 1. Each rectangle's area is one observed distance. They were simulated at an acceleration of 1 m/s².",
      data,
    });
    context.finding(
      `Four distances put the speed at five seconds at ${ours.speed.toFixed(2)} ± ${
        ours.noisyMargin.toFixed(2)
      } m/s. ` +
        "The paper prints 4.87 ± 1.70, and the true speed is 5.",
      "speed",
    );
    const legTable = table({ columns: ["start (s)", "end (s)", "distance (m)"], rows: LEGS });
    context.table("legs", legTable, { caption: "Table 1, under corrected headings.", data });
    context.table(
      "fits",
      table({
        columns: ["prior mean", "variance", "l (s)", "noise", "speed (m/s)", "± (95%)", "± with noise"],
        rows: fits.map((f) => [f.name, f.variance, f.l, f.noise, f.speed, f.margin, f.noisyMargin]),
        notes: ["l is the paper's lengthscale, √2 times the library's. The first row is the paper's model."],
      }),
      { caption: "The speed at five seconds under three prior means.", data },
    );

    const { logMarginalLikelihood } = await fit(gp(eq(), { mean: level }), legs, metres, {
      fixed: { variance: 12.9, lengthscale: 7.1 / Math.SQRT2, noise: 0.6 },
    });
    const shortfall = (ours.posterior.logMarginalLikelihood - logMarginalLikelihood).toPrecision(1);
    const flat = `The likelihood is flat here: the printed hyperparameters lie ${shortfall} below its log maximum.`;
    const rows = [
      ["Speed at 5 s (m/s)", 4.87, ours.speed, 0.01, ""],
      ["Half-width of its 95% interval (m/s)", 1.7, ours.noisyMargin, 0.01, "The noise is added, as in the paper."],
      ["Kernel variance (m²/s²)", 12.9, ours.variance, 0.1, flat],
      ["Lengthscale l (s)", 7.1, ours.l, 0.1, ""],
      ["Noise variance (m²)", 0.6, ours.noise, 0.1, ""],
    ] as const;
    // Each tolerance is one unit of the last printed digit.
    for (const [quantity, published, ours, absolute, note] of rows) {
      context.compare({ quantity, published, ours, tolerance: { absolute }, note, data });
    }
  },
} satisfies Experiment;
