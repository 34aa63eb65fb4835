import { InputError } from "../../base/errors.ts";
import type { Frame } from "../table/frame.ts";
import { isNumber } from "../text/cells.ts";
import { quoted } from "../text/words.ts";

/** Why a number is not among the values, or what became of one. The items follow each. */
const REASONS = {
  aside: "Set aside, as they are no bins:",
  total: "Set aside as totals:",
  subtotal: "Set aside as subtotals, which their parts add up to:",
  unlike: "Set aside as subtotals, though their parts do not add up to them:",
  summary: "Set aside, as they overlap finer bins:",
  cumulative: "Set aside, as they are cumulative:",
  part: 'Set aside, as they divide the band above them (`by: "part"` reads them):',
  unknown: 'Left out, as their bin is not stated (`unknown: "share"` shares them out):',
  shared: "Shared out over the bins in proportion, as their own is not stated:",
  dropped: "Left out, as they are in no bin:",
  missing: "Left out, as a value is missing:",
  dash: 'Left out, as a dash is taken for a missing value (give `dash: "zero"` if it means none):',
  zero: "Took a dash as zero, since the totals agree:",
  empty: "Left out series with no values:",
  gap: "No bin covers:",
  exact: "Took the values as exact, as they have no errors:",
  largest: "Gave the series' largest error to values that have none:",
  differs: "The bins do not add up to the table's total:",
  noMean: "No mean is given for:",
  outside: "Left out bands' means that lie outside their bands:",
};

export type Reason = keyof typeof REASONS;

/** What became of each number in the columns of values. None may be left over when it is closed. */
export class Account {
  readonly #frame: Frame;
  /** For each column of values, which rows are accounted for. */
  readonly #entered: Map<number, Uint8Array>;
  readonly #remarks = new Map<Reason, Set<string>>();
  #agreement?: "alone" | "with unknown";

  constructor(frame: Frame, columns: readonly number[]) {
    this.#frame = frame;
    this.#entered = new Map(columns.map((column) => [column, new Uint8Array(frame.rows.length)]));
  }

  /** Enters rows that were used, or that a note tells of, in one column of values or in all. */
  enter(rows: readonly number[], column?: number): void {
    for (const entered of column === undefined ? this.#entered.values() : [this.#entered.get(column)!]) {
      for (const row of rows) entered[row] = 1;
    }
  }

  /** Enters a row that is not used, and tells the user why. */
  setAside(row: number, reason: Reason, item: string, column?: number): void {
    this.enter([row], column);
    this.remark(reason, item);
  }

  remark(reason: Reason, item: string): void {
    this.#remarks.set(reason, (this.#remarks.get(reason) ?? new Set()).add(item));
  }

  /** Records that a series adds up to its total, perhaps only with the values whose bin is not stated. */
  agrees(withUnknown: boolean): void {
    this.#agreement = withUnknown ? "with unknown" : this.#agreement ?? "alone";
  }

  /** Refuses a number that nothing has accounted for. Otherwise gives the notes. */
  close(): string[] {
    const frame = this.#frame;
    for (const [column, entered] of this.#entered) {
      const row = entered.findIndex((done, i) => !done && isNumber(frame.rows[i][column]));
      if (row < 0) continue;
      throw new InputError(
        `${frame.place(row)}: ${frame.rows[row][column]} in "${frame.names[column]}" belongs to no bin or total. ` +
          "Choose the rows to read with `where`, or remove the row.",
      );
    }
    const notes = [...this.#remarks].map(([reason, items]) => `${REASONS[reason]} ${quoted(items, 6)}.`);
    if (!this.#agreement || this.#remarks.has("differs")) return notes;
    const parts = this.#agreement === "alone" ? "The bins" : "With those not stated, the bins";
    return [...notes, `${parts} add up to the table's total.`];
  }
}
