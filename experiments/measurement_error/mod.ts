import type { Experiment } from "../mod.ts";
import { coverage } from "./coverage.ts";
import { divorce } from "./divorce.ts";
import { losses } from "./losses.ts";
import { plane } from "./plane.ts";
import { validation } from "./validation.ts";

export default {
  title: "Regression with errors in the inputs",
  question: "When x is read with error, or known only by its bin, how much better is a curve that allows for it?",
  paper: "Iba and Akaho, Gaussian Process Regression with Measurement Error",
  async run(context) {
    for (const part of [losses, validation, plane, coverage, divorce]) await part(context);
  },
} satisfies Experiment;
