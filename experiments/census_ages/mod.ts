import type { Experiment } from "../mod.ts";
import { exactCounts } from "./exact_counts.ts";
import { noisyCounts } from "./noisy_counts.ts";
import { privateHistogram } from "./private_histogram.ts";

export default {
  title: "Single years of age from ten-year bands",
  question: "How well can one census area's ages be recovered from ten-year totals, with and without privacy noise?",
  paper: "Smith, Lawrence and Álvarez, Gaussian Process Regression for Binned Data, section 5.3; " +
    "Smith, Zwiessele and Lawrence, Differentially Private Gaussian Processes, section 2",
  async run(context) {
    const { counts, countsPeakRemoved } = (await context.data("census-ages")).value;
    await exactCounts(context, countsPeakRemoved);
    await noisyCounts(context, countsPeakRemoved);
    await privateHistogram(context, counts);
  },
} satisfies Experiment;
