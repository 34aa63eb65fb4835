import { eq, gp, linspace, panels } from "unbin";
import type { Experiment } from "../mod.ts";
import { compareBounds } from "./bounds.ts";
import { curvePanel, noisePanel, releaseBoth } from "./curves.ts";
import { gridSearch } from "./grid_search.ts";
import { DELTA, fromPaper, PAPER, SEEDED } from "./paper.ts";

/** A public limit on the people in two years of age. One person changes one count by 1. */
const RANGE = { low: 0, high: 50, change: 1 };

export default {
  title: "Private census ages",
  question: "How much noise hides one person in an age distribution, and how much of the paper's noise is needed?",
  paper: PAPER,
  async run(context) {
    const counts = (await context.data("census-ages")).value.counts;
    const ages = linspace(1, 99, 50), pairs = ages.map((age) => counts[age - 1] + counts[age]);
    const options = { bounds: [RANGE.low, RANGE.high], change: RANGE.change, noise: 10, epsilon: 1 } as const, l = 8;
    context.settings({ ...options, delta: DELTA, l });

    const both = releaseBoth(gp(eq({ lengthscale: fromPaper(l) })), {
      x: ages,
      y: pairs,
      grid: linspace(0, 100, 201),
      options,
      count: 1,
      random: context.random.stream("function"),
    });
    const axes = { x: "Age (years)", y: "People per two years of age" };
    const figure = panels([
      curvePanel(both.exact, "Census", { ...axes, title: "With the exact noise" }),
      noisePanel(both, { ...axes, title: "The noise alone" }),
    ]);
    context.figure("function", figure.withNote(SEEDED), {
      caption: "Figure 1b: the posterior mean of 50 counts, with noise for ε = 1. The paper's kernel has variance 1 " +
        "against a noise of 10, so the curve is drawn far towards zero.",
    });
    context.finding(
      `At ε = 1 and δ = ${DELTA}, this curve needs noise with a standard deviation of ` +
        `${both.exact.noiseSd.toFixed(2)} people. The paper's bound asks for ${both.paper.noiseSd.toFixed(2)}.`,
      "function",
    );
    compareBounds(context);
    gridSearch(context, ages, pairs, RANGE);
  },
} satisfies Experiment;
