/** Runs an experiment from a notebook, and gives the types that one is written with. See docs/experiments.md. */
export { type ExperimentResults, runExperiment } from "./harness/results.ts";
export type { Comparison, Context, Experiment, Replicate } from "./harness/types.ts";
