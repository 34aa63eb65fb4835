import { InputError } from "../../lib/base/errors.ts";
import type { FigureOptions } from "../../lib/display/mod.ts";
import { parallelMap, threadCount, WorkerDied } from "../../lib/threads/pool.ts";
import { ResultsFolder } from "./results_folder.ts";
import { runStudy } from "./study.ts";
import { writeStudy } from "./study_files.ts";
import { tally } from "./verdict.ts";

/** How a batch of experiments is run. */
export interface Plan {
  /** The address of the folder that holds the experiments. */
  root: string;
  out: string;
  full: boolean;
  seed: number;
  size?: FigureOptions["size"];
}

/** How one experiment ended. */
export interface Outcome {
  name: string;
  failed: boolean;
  /** For the terminal. */
  summary: string;
}

async function failure(name: string, error: unknown, out: string): Promise<Outcome> {
  const message = error instanceof Error ? error.message : String(error);
  // The report is for sharing, so only the terminal gets the stack and its paths.
  await new ResultsFolder(out).recordFailure(name, message);
  const explained = error instanceof InputError || error instanceof WorkerDied;
  return { name, failed: true, summary: `FAILED: ${(!explained && (error as Error)?.stack) || message}` };
}

/** Runs one experiment and writes its files. */
export async function runOne(name: string, plan: Plan & { quiet?: boolean }): Promise<Outcome> {
  const { root, out, full, seed, size, quiet } = plan;
  const folder = new ResultsFolder(out), began = performance.now();
  const elapsed = (): number => (performance.now() - began) / 1000;
  try {
    const checkpoints = full ? folder.checkpoints(name) : undefined;
    const study = await runStudy(name, { root, full, seed, quiet, checkpoints }), seconds = elapsed();
    await folder.replace(name, (draft) => writeStudy(study, draft, { size, seconds }));
    await folder.recordSuccess(name, full);
    const standIn = study.origins.includes("stand-in") ? " (simulated stand-in)" : "";
    return {
      name,
      failed: false,
      summary: `${elapsed().toFixed(1).padStart(5)} s  ${tally(study.comparisons)}${standIn}`,
    };
  } catch (error) {
    return await failure(name, error, out);
  }
}

/**
 * Runs experiments, whatever becomes of each. Quick ones run side by side, since much of their time goes on drawing,
 * which takes one core. Full ones take turns, and spread their replicates over the cores.
 */
export async function runBatch(
  names: readonly string[],
  plan: Plan,
  onOutcome: (outcome: Outcome) => void,
): Promise<void> {
  if (plan.full || names.length === 1) {
    for (const name of names) onOutcome(await runOne(name, plan));
    return;
  }
  const pending = new Set(names);
  const onResult = (outcome: Outcome): void => {
    pending.delete(outcome.name);
    onOutcome(outcome);
  };
  // Each thread holds its own plotly, some hundreds of megabytes, and more threads than this would mostly wait.
  const threads = Math.min(threadCount(), 6), shared = { ...plan, quiet: threads > 1 };
  while (pending.size) {
    const round = [...pending];
    try {
      await parallelMap({ module: import.meta.url, name: "runOne" }, round, { shared, threads, onResult });
    } catch (error) {
      if (!(error instanceof WorkerDied) || !pending.has(round[error.index])) throw error;
      onResult(await failure(round[error.index], error, plan.out));
    }
  }
}
