import { InputError } from "../../base/errors.ts";
import { counted, quoted } from "../text/words.ts";
import type { Source } from "./draft.ts";

/** Keeps a fault in one series from hiding which series it is in, and lets the others go on if the user asks. */
export class BadSeries {
  readonly #faults = new Map<Source["name"], string>();
  readonly #failed: Source[] = [];

  constructor(private readonly count: number, private readonly skip: boolean) {}

  /** The results of some work on each series. One that is refused is left out, and remembered. */
  map<S extends Source, T>(sources: readonly S[], work: (source: S) => T | undefined): T[] {
    return sources.flatMap((source) => {
      try {
        const result = work(source);
        return result === undefined ? [] : [result];
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        this.#faults.set(source.name, error.message);
        this.#failed.push(source);
        return [];
      }
    });
  }

  get failed(): readonly Source[] {
    return this.#failed;
  }

  /** Refuses the table if a series was bad, unless those are to be skipped and some are good. Otherwise gives notes. */
  notes(anyGood: boolean): string[] {
    if (!this.#faults.size) return [];
    const [[name, message]] = this.#faults;
    const names = quoted([...this.#faults.keys()].map(String), 20);
    if (!anyGood) throw new InputError(message);
    const { size } = this.#faults;
    if (this.skip) {
      return [`Left out ${counted(size, "bad series")} of ${this.count}: ${names}. In "${name}": ${message}`];
    }
    const others = size > 1 ? `, the first of ${size} with faults` : "";
    throw new InputError(
      `${message} This is in the series "${name}"${others}. Give \`skipBad: true\` to go on without ${
        size > 1 ? "them" : "it"
      }.`,
    );
  }
}
