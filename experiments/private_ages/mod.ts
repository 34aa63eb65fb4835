import { eq, gp, linspace, panels } from "unbin";
import type { Experiment } from "../mod.ts";
import { compareBounds } from "./bounds.ts";
import { curvePanels } from "./curves.ts";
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

    const curves = curvePanels("With ", gp(eq({ lengthscale: fromPaper(l) })), {
      x: ages,
      y: pairs,
      grid: linspace(0, 100, 201),
      options,
      data: "Census",
      axes: { x: "Age (years)", y: "People per two years of age" },
      others: 0,
      random: context.random.stream("function"),
    });
    context.figure("function", panels(curves).withNote(SEEDED), {
      caption: "Figure 1b: the posterior mean of 50 counts, with noise for ε = 1. The paper's kernel has variance 1 " +
        "against a noise of 10, so both curves are drawn far towards zero.",
    });
    compareBounds(context);
    gridSearch(context, ages, pairs, RANGE);
  },
} satisfies Experiment;
