import type { loadData } from "../../data/mod.ts";
import type { Figure, Table } from "../../lib/display/mod.ts";
import type { Random } from "../../lib/math/random.ts";
import type { Task } from "../../lib/threads/pool.ts";

/** What `experiments/NAME/mod.ts` exports as its default. */
export interface Experiment {
  title: string;
  /** What the study asks, in a sentence or two of plain text. */
  question: string;
  /** The paper that it follows, by author and title. */
  paper?: string;
  run(context: Context): Promise<void> | void;
}

/**
 * What a figure, table or comparison was made from: `"synthetic"` for data simulated by design, `"none"` for no data
 * set, or the names of some of the sets that the run loads. Left out, it means every set that the run loads.
 */
export type DataUse = "synthetic" | "none" | readonly string[];

/** Options of `context.table`. `context.figure` takes the same, and needs the caption. */
export interface ExhibitOptions {
  /** Plain text, shown with it in the report. */
  caption?: string;
  data?: DataUse;
}

/** One of our numbers, and what it should be: a published figure within a tolerance, or a one-sided target. */
export type Comparison =
  & {
    quantity: string;
    ours: number;
    /** What a reader should know, above all why the two differ if they do. */
    note?: string;
    data?: DataUse;
    /** How far sampling alone could move the gap, such as three standard errors. A miss within it is inconclusive. */
    chance?: number;
    /** False when the figures do not measure the same thing, as on another month's data. */
    comparable?: boolean;
    /** True when the quick size is too small to show it. Ours is then left out at that size. */
    needsFull?: boolean;
    /** True for a time or a ratio of times, which the seed does not fix. */
    timing?: boolean;
  }
  & (
    | { published: number; tolerance: { absolute: number } | { relative: number } }
    | { published?: number; atMost: number }
    | { published?: number; atLeast: number }
  );

/** The second argument of a function that `context.replicates` runs. */
export interface Replicate<Shared = undefined> {
  shared: Shared;
  /** A stream of its own, fixed by the seed, the experiment's name, the label and the item's position. */
  random: Random;
}

/** What an experiment is given. It reads and writes nothing but through this. */
export interface Context {
  /** True at the full size, false at the quick size, which takes seconds. */
  readonly full: boolean;
  /** Fixed by the seed and the experiment's name. */
  readonly random: Random;
  /** Loads a set of the catalogue, or its simulated stand-in, and records which. */
  readonly data: typeof loadData;
  /** Adds to the settings that `run.json` records. */
  settings(record: Record<string, unknown>): void;
  /**
   * Runs an exported function `(item, { shared, random }) => result` on every item, on all cores, and gives the results
   * in order. Items, `shared` and results are plain data: numbers, text, arrays, typed arrays, objects, maps and sets.
   * The label names the progress bar and the random streams, so each call needs its own.
   */
  replicates<Result>(label: string, task: Task, items: ArrayLike<unknown>, shared?: unknown): Promise<Result[]>;
  /** Adds a figure. The id names its files, and is made of letters, digits, `-` and `_`. */
  figure(id: string, figure: Figure, options: ExhibitOptions & { caption: string }): void;
  /** Adds a table. */
  table(id: string, table: Table, options?: ExhibitOptions): void;
  /** Stands for a figure or table that the quick size leaves out. `what` is a sentence that says what it would show. */
  omit(kind: "figure" | "table", id: string, what: string): void;
  /** Gives the study's row in the report: what this run found, in a sentence, and the id of the figure that shows it. */
  finding(sentence: string, figure: string): void;
  /** Adds a check to the report. Its verdict is computed. */
  compare(comparison: Comparison): void;
}
