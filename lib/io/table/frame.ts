import { type Caveat, CAVEAT_COLUMN, caveatsIn } from "../../base/caveats.ts";
import { InputError } from "../../base/errors.ts";
import type { Cell } from "../../base/tabular.ts";
import { type Decimal, decimalEvidence, isFlagged, isMissing, isNumber, toNumber } from "../text/cells.ts";
import { type Grid, textOf } from "../formats/grid.ts";
import type { Layout } from "./layout.ts";
import { matching } from "../text/lookup.ts";
import { checkTableOptions, type ReadOptions, type TableSource } from "../options.ts";
import { quoted } from "../text/words.ts";

/** What every column of one source shares. */
export interface Origin
  extends
    Pick<Grid, "name" | "notes" | "eitherDecimal" | "release" | "titles">,
    Pick<ReadOptions, "decimal">,
    Pick<Layout, "binsLeftOut"> {}

/** What is wrong with some rows, as a message for each. */
export type Faults = Map<number, string>;

/** Named columns of cells, with the reading of numbers that `readTable` and `readBins` share. */
export class Frame {
  readonly names: string[];
  /** Columns that repeat an earlier name. */
  readonly repeats: Set<number> = new Set();
  readonly headers: string[][];
  readonly rows: Cell[][];
  readonly lines: number[];

  constructor(readonly origin: Origin, { headers, rows, lines }: Layout) {
    [this.headers, this.rows, this.lines] = [headers, rows, lines];
    const seen = new Map<string, number>();
    this.names = headers.map((header, j) => {
      const name = [...new Set(header.filter(Boolean))].join(" / ") || `column ${j + 1}`;
      seen.set(name, (seen.get(name) ?? 0) + 1);
      if (seen.get(name) === 1) return name;
      this.repeats.add(j);
      return `${name} (${seen.get(name)})`;
    });
    const twice = [...seen].filter(([, count]) => count > 1).map(([name]) => name);
    if (twice.length) {
      this.note(
        `Several columns are named ${quoted(twice, 4)}. The name means the first; the next is "${twice[0]} (2)".`,
      );
    }
  }

  /** Reads any source. */
  static async load(source: TableSource, options: ReadOptions): Promise<Frame> {
    checkTableOptions(options);
    // Loaded on first use, to keep importing the library quick.
    const [{ loadGrid }, { layOut }] = await Promise.all([import("../formats/source.ts"), import("./layout.ts")]);
    const grid = await loadGrid(source, options);
    const { name, notes, eitherDecimal, release } = grid;
    const layout = layOut(grid, options);
    const { titles = grid.titles, binsLeftOut } = layout;
    return new Frame({ name, notes, eitherDecimal, release, titles, binsLeftOut, decimal: options.decimal }, layout);
  }

  /** Adds a note, once. */
  note(text: string): void {
    if (!this.origin.notes.includes(text)) this.origin.notes.push(text);
  }

  /** "ages.csv, row 7". */
  place(row: number): string {
    return `${this.origin.name}, row ${this.lines[row]}`;
  }

  cells(column: number): Cell[] {
    return this.rows.map((row) => row[column]);
  }

  texts(column: number): string[] {
    return this.rows.map((row) => textOf(row[column]));
  }

  /** The caveats that a table written by unbin states in its column of warnings. */
  caveats(): Caveat[] {
    const column = this.names.indexOf(CAVEAT_COLUMN);
    return column < 0 ? [] : caveatsIn(this.texts(column));
  }

  /** Whether most of what a column holds is numbers. */
  isNumeric(column: number): boolean {
    const stride = Math.ceil(this.rows.length / 500);
    let [numbers, others] = [0, 0];
    for (let i = 0; i < this.rows.length; i += numbers + others > 50 ? stride : 1) {
      const cell = this.rows[i][column];
      if (isNumber(cell)) numbers++;
      else if (!isMissing(cell)) others++;
    }
    return numbers > 0 && numbers >= others;
  }

  /** The index of the column that a user means. `narrow` may choose among several that match. */
  find(wanted: string | number, flag?: string, narrow = (found: number[]): number[] => found): number {
    let found = matching(this.names, wanted, true);
    if (found.length > 1) found = narrow(found);
    const remedy = flag ? `Give ${flag} one of` : "Choose one of";
    if (found.length !== 1) {
      const cause = found.length ? `several columns that match "${wanted}"` : `no column "${wanted}"`;
      const choices = found.length ? found.map((j) => this.names[j]) : this.names;
      throw new InputError(`${this.origin.name} has ${cause}. ${remedy}: ${quoted(choices, 30)}.`);
    }
    const name = this.names[found[0]];
    if (name.toLowerCase() !== String(wanted).toLowerCase()) {
      this.note(`Took "${wanted}" to mean the column "${name}".`);
    }
    return found[0];
  }

  /** Refuses a row: at once, or by adding to `faults` if the other rows may be read without it. */
  refuse(row: number, problem: string, faults?: Faults): void {
    const message = `${this.place(row)}: ${problem}`;
    if (!faults) throw new InputError(message);
    if (!faults.has(row)) faults.set(row, message);
  }

  /** A column as numbers, NaN where one is missing. Refuses any other text in `rows`, which are all unless given. */
  numbers(column: number, rows: Iterable<number> = this.rows.keys(), faults?: Faults): Float64Array {
    const values = new Float64Array(this.rows.length).fill(NaN);
    const decimal = this.origin.decimal ?? this.decimalOf(column);
    let [flagged, percent] = ["", false];
    for (const i of rows) {
      const cell = this.rows[i][column];
      const value = toNumber(cell, decimal);
      if (Number.isFinite(value)) {
        values[i] = value;
        if (typeof cell !== "string" || cell.charCodeAt(cell.length - 1) - 48 >>> 0 < 10) continue;
        percent ||= cell.includes("%");
        if (!flagged && isFlagged(cell)) flagged = cell;
      } else if (!isMissing(cell) && !/^[<≤] ?\d+$/.test(textOf(cell))) {
        const [cause, remedy] = /^[-+]?(inf(inity)?|∞)$/i.test(textOf(cell)) || !Number.isNaN(value)
          ? ["a finite number", "Correct it"]
          : isNumber(cell)
          ? [`a number with "${decimal}" as its decimal mark`, "Correct it, or give `decimal`"]
          : ["a number", "Correct it, or leave it empty"];
        this.refuse(i, `${quoted([textOf(cell)])} in "${this.names[column]}" is not ${cause}. ${remedy}.`, faults);
      }
    }
    if (percent) this.note(`"${this.names[column]}" holds percentages, read as they stand: 5% is 5.`);
    if (flagged && !this.origin.notes.some((note) => note.startsWith("Ignored the flags"))) {
      this.note(`Ignored the flags on numbers such as "${flagged}".`);
    }
    return values;
  }

  /** The decimal mark that a column shows, or failing that the rest of the table, or failing that the format. */
  decimalOf(column: number): Decimal {
    const own = decimalEvidence(this.cells(column));
    let { ".": points, ",": commas } = own.votes;
    if (own.doubtful < 0) {
      if (commas > points) this.note("Numbers have a decimal comma.");
      return commas > points ? "," : ".";
    }
    const example = textOf(this.rows[own.doubtful][column]);
    if (!points && !commas) {
      for (const j of this.names.keys()) {
        if (j === column || !this.isNumeric(j)) continue;
        const { votes } = decimalEvidence(this.rows.slice(0, 5000).map((row) => row[j]));
        [points, commas] = [points + votes["."], commas + votes[","]];
      }
      // Labels such as "$10,000 to $14,999" show what groups thousands.
      const labels = [...this.names, ...this.rows.slice(0, 50).flat().filter((cell) => !isNumber(cell))].join(" ");
      if (!points && !commas) [points, commas] = [+/\d,000\b/.test(labels), +/\d\.000\b/.test(labels)];
      const open = this.origin.eitherDecimal || (own.hundreds && example.includes("."));
      if ((points && commas) || (!points && !commas && open)) {
        throw new InputError(
          `${this.place(own.doubtful)}: "${example}" in "${
            this.names[column]
          }" is ambiguous, since its mark could be a ` +
            `decimal or a thousands mark. Give \`decimal: "."\` to read ${
              toNumber(example, ".")
            }, or \`decimal: ","\` to read ` +
            `${toNumber(example, ",")}.`,
        );
      }
    }
    const decimal = commas > points ? "," : ".";
    const said = this.origin.notes.some((note) => note.endsWith("(`decimal` changes that)."));
    if (!said && (decimal === "," || example.includes(","))) {
      this.note(`Read "${example}" as ${toNumber(example, decimal)} (\`decimal\` changes that).`);
    }
    return decimal;
  }
}
