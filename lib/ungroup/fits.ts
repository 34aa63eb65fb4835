/** The fitted lines of a result. Those that another thread fitted are fitted again on demand, with the same result. */
import { InputError } from "../base/errors.ts";
import { finishSteps } from "../base/work.ts";
import type { Limits } from "../gp/intervals.ts";
import type { Posterior } from "../gp/posterior.ts";
import { drawTogether, type Reading } from "../gp/readout.ts";
import { joined, Matrix } from "../linalg/mod.ts";
import type { Random } from "../math/random.ts";
import { Balance } from "./balance.ts";
import { fitJob, type Job, type Outcome } from "./jobs.ts";
import type { Line } from "./line.ts";

export interface Fitted {
  job: Job;
  outcomes: Outcome[];
  lines?: Line[];
}

/** One line of a job, and its place among those that share known sums. */
export interface Entry {
  fitted: Fitted;
  index: number;
  outcome: Outcome;
  sums?: { balance: Balance; place: number };
}

/** The fits of at most so many lines are kept. Each takes about half a megabyte. */
const MOST_KEPT = 400;

/** Conditions the entries of each period on that period's known sums. */
function balance(entries: readonly Entry[], level: number): void {
  const tableOf = ({ fitted, outcome }: Entry): Job["tables"][0] | undefined =>
    fitted.job.tables.find(({ source }) => source.period === outcome.period);
  const bound = entries.filter((entry) => tableOf(entry)?.settings.sums);
  for (const period of new Set(bound.map(({ outcome }) => outcome.period))) {
    const own = bound.filter(({ outcome }) => outcome.period === period);
    const { sums, kind } = tableOf(own[0])!.settings;
    const parts = own.map((entry) => ({ ...entry.outcome, source: tableOf(entry)!.source }));
    const balance = new Balance(parts, sums!, level, kind === "count");
    own.forEach((entry, place) => {
      const [estimate, lower, upper] = (["estimate", "lower", "upper"] as const).map((key) =>
        balance.moved(place, entry.outcome[key])
      );
      entry.sums = { balance, place };
      entry.outcome = { ...entry.outcome, estimate, lower, upper };
    });
  }
}

export class Fits implements Reading {
  constructor(readonly entries: readonly Entry[], private readonly keeps = entries.length <= MOST_KEPT) {}

  static of(fitted: readonly Fitted[], level: number): Fits {
    const entries = fitted.flatMap((own) =>
      own.outcomes.map((outcome, index): Entry => ({ fitted: own, index, outcome }))
    );
    balance(entries, level);
    return new Fits(entries);
  }

  /** Some of the lines. Their fits are their own, so that a large result does not come to hold them all. */
  pick(entries: readonly Entry[]): Fits {
    return new Fits(this.keeps ? entries : entries.map((entry) => ({ ...entry, fitted: { ...entry.fitted } })));
  }

  #readingOf({ fitted, index }: Entry): Reading {
    const lines = fitted.lines ?? finishSteps(fitJob(fitted.job));
    if (this.keeps || lines.length > 1) fitted.lines = lines;
    return lines[index].reading;
  }

  get model(): Posterior {
    const [first, last] = [this.entries[0], this.entries.at(-1)!];
    const { model } = this.#readingOf(first);
    if (first.fitted.job === last.fitted.job && this.#readingOf(last).model === model) return model;
    throw new InputError(`These ${this.entries.length} series have several models. Choose one first, with select.`);
  }

  estimate(): Float64Array {
    return joined(this.entries.map(({ outcome }) => outcome.estimate));
  }

  interval(level: number): Limits {
    const limits = this.entries.map((entry) => {
      const { lower, upper } = this.#readingOf(entry).interval(level);
      return [lower, upper].map((ends) => entry.sums?.balance.moved(entry.sums.place, ends) ?? ends);
    });
    return { lower: joined(limits.map(([lower]) => lower)), upper: joined(limits.map(([, upper]) => upper)) };
  }

  /** Series that share neither periods nor sums are independent, and are drawn one at a time. */
  draws(count: number, random: Random): Matrix {
    const { entries } = this;
    if (entries.length > 1 && entries.every(({ outcome, sums }) => outcome.period === undefined && !sums)) {
      throw new InputError(`There are ${entries.length} series. Choose one first, with select(name).`);
    }
    const parts = drawTogether(entries.map((entry) => this.#readingOf(entry)), count, random);
    const balances = new Set(entries.flatMap(({ sums }) => sums?.balance ?? []));
    for (const balance of balances) {
      const own = Array.from(entries.keys()).filter((k) => entries[k].sums?.balance === balance);
      for (let s = 0; s < count; s++) {
        const rows = own.map((k) => parts[k].row(s));
        if (own.length < balance.starts.length - 1) {
          own.forEach((k, n) => rows[n].set(balance.movedDraw(entries[k].sums!.place, rows[n])));
          continue;
        }
        const all = joined(rows);
        balance.meet(all);
        rows.forEach((row, n) => row.set(all.subarray(balance.starts[n], balance.starts[n + 1])));
      }
    }
    if (parts.length === 1) return parts[0];
    const result = new Matrix(count, parts.reduce((size, { columns }) => size + columns, 0));
    for (let s = 0; s < count; s++) result.row(s).set(joined(parts.map((part) => part.row(s))));
    return result;
  }
}
