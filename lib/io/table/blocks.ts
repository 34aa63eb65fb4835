import type { Cell } from "../../base/tabular.ts";
import { isBinLabel } from "../bins/labels.ts";
import { isMissing, isNumber, withoutFlag } from "../text/cells.ts";
import { textOf } from "../formats/grid.ts";
import { fold, isTotal, isYear } from "../text/words.ts";

/** One table among the rows of a file. Each list holds indices of rows. */
export interface Block {
  titles: number[];
  head: number[];
  body: number[];
  /** Whether it looks like a list of details about the file, such as "Year, 2020". */
  listing?: boolean;
}

/** `words` rows have no number where the table has numbers; `note` rows are one piece of text. */
type Kind = "blank" | "note" | "words" | "data";

const RULE = /^[-_=+:]{3,}$|^```/;
const REMARK = /^(?:#(?: |$)|©|\*|\(?\d\) ?\D|(?:sources?|notes?|quelle|fuente|fonte|bron|champ|stand|notas?) ?:)/;
const UNIT = /^[([].*[)\]]$|^(?:%|units?|number|persons|years|anzahl|nombre|thousands|n)$/i;

/** Divides rows into tables. With `headerRows`, the first table's header is that many rows after any titles. */
export function findBlocks(rows: Cell[][], headerRows?: number): Block[] {
  const shape = new Shape(rows);
  const blocks: Block[] = [];
  let block: Block = { titles: [], head: [], body: [] };
  const close = (): void => {
    const notes = shape.trimFootnotes(block.body);
    block.listing = [...block.head, ...block.body].every((i) => shape.count(i) <= 2) &&
      !block.body.some((i) => shape.isBin(i));
    blocks.push(block);
    block = { titles: notes, head: [], body: [] };
  };
  let begun = false;
  for (let i = 0; i < rows.length; i++) {
    const kind = shape.kinds[i];
    if (kind === "blank") continue;
    if (begun && shape.startsTable(i, block)) {
      close();
      begun = false;
    }
    const fixed = headerRows !== undefined && !blocks.length;
    if (begun) block.body.push(i);
    else if (kind === "note" && !(fixed && block.head.length && block.head.length < headerRows)) {
      (block.head.length ? block.body : block.titles).push(i);
    } else if (fixed ? block.head.length < headerRows : shape.isHeader(i, block.head)) {
      // A gap ends a header, so what stood above it was a list of details.
      if (!fixed && block.head.at(-1) !== i - 1 && !shape.continuesHeader(i, block.head)) {
        block.titles.push(...block.head.splice(0), ...block.body.splice(0));
      }
      block.head.push(i);
    } else {
      while (!fixed && shape.isDetail(block.head)) block.titles.push(block.head.shift()!);
      block.body.push(i);
      begun = true;
    }
  }
  close();
  return blocks.filter(({ head, body }) => head.length || body.length);
}

/** Which columns of a file hold numbers, and so what each row is. */
class Shape {
  readonly kinds: Kind[];
  private readonly numeric: boolean[];
  private readonly width: number;

  constructor(private readonly rows: Cell[][]) {
    const stride = Math.ceil(rows.length / 300);
    const sample = rows.filter((_, i) => i < 100 || i % stride === 0);
    const counts = sample.map((row) => row.filter((cell) => cell !== null).length).filter(Boolean);
    const lone = sample.filter((row) => row.length === 1 && isNumber(row[0])).length;
    this.width = lone > counts.length / 2 && counts[0] === 1 ? 1 : Math.max(0, ...counts);
    const balance: number[] = [];
    for (const row of sample.filter((row) => row.some(isNumber))) {
      row.forEach((cell, j) => {
        if (cell !== null) balance[j] = (balance[j] ?? 0) + (isNumber(cell) ? 1 : isMissing(cell) ? 0 : -1);
      });
    }
    this.numeric = Array.from(balance, (votes) => votes >= 0);
    this.kinds = rows.map((row, i) => {
      const first = row.findIndex((cell) => cell !== null);
      if (first < 0 || row.every((cell) => cell === null || RULE.test(textOf(cell)))) return "blank";
      const text = row[first];
      const detail = /:$/.test(textOf(text)) && this.count(i) === 2 && !row.some(isNumber);
      if (detail) return "note";
      if (this.width > 1 && typeof text === "string" && !isNumber(text)) {
        const alone = row.findLastIndex((cell) => cell !== null) === first && (first === 0 || !this.numeric[first]);
        if (alone ? !this.isBin(i) : /^[#©*(\dsnqfbc]/i.test(text) && this.isRemark(i, text)) return "note";
      }
      return row.some((cell, j) => this.numeric[j] && isNumber(cell)) ? "data" : "words";
    });
  }

  private isRemark(i: number, text: string): boolean {
    if (!/[#©*):]/.test(text) || !REMARK.test(fold(text)) || this.isBin(i)) return false;
    return this.count(i) < this.width || /: \S/.test(text);
  }

  count(i: number): number {
    return this.rows[i].filter((cell) => cell !== null).length;
  }

  /** The cells of a row in the columns of labels. */
  private stubs(i: number): string[] {
    return this.rows[i].filter((cell, j) => cell !== null && !this.numeric[j]).map(textOf);
  }

  private values(i: number): Cell[] {
    return this.rows[i].filter((cell, j) => cell !== null && this.numeric[j]);
  }

  /** Whether a row is labelled by a bin or a date. */
  isBin(i: number): boolean {
    const labels = this.count(i) === 1 ? this.rows[i].map(textOf) : this.stubs(i);
    return labels.some((text) =>
      isBinLabel(text) || /^\d{4}[- ]?[-/qm]\d|^q\d\b|^\d\d?[./]\d\d?[./]\d{4}$/i.test(text)
    );
  }

  private next(i: number): number | undefined {
    for (let k = i + 1; k < this.rows.length; k++) if (this.kinds[k] === "data") return k;
  }

  /** Whether the rows give every column of numbers in row `i` a name of its own. */
  private names(head: number[], i: number): boolean {
    const names = this.rows[i].flatMap((cell, j) =>
      cell !== null && this.numeric[j] ? [head.map((h) => textOf(this.rows[h][j])).join("")] : []
    );
    return head.length > 0 && names.filter((name) => !name).length <= names.length / 4 &&
      new Set(names).size > names.length / 2;
  }

  /** Whether row `i`, which comes before any data, belongs to the header. */
  isHeader(i: number, head: number[]): boolean {
    if (!this.numeric.includes(true)) return !head.length || this.count(i) > 2 * this.count(head.at(-1)!);
    return this.kinds[i] === "words" ? this.isHeaderOfWords(i, head) : this.isHeaderOfNumbers(i, head);
  }

  private isHeaderOfWords(i: number, head: number[]): boolean {
    const [values, stubs, next] = [this.values(i), this.stubs(i), this.next(i)];
    if (!head.length) return !(this.isBin(i) && values.every(isMissing));
    const [named, adjacent] = [this.names(head, i), head.at(-1) === i - 1];
    // A row of units may have a dash for each column that has none.
    if (adjacent && this.count(i) > 1 && this.rows[i].every((cell) => cell === null || cell === "-")) return true;
    // "n" and "x" mark missing values, but also name columns.
    const marks = values.every((cell) => isMissing(cell) && (named || !/^[nx]$/i.test(textOf(cell))));
    if (this.isBin(i) || (values.length ? marks : adjacent)) return false;
    if (!named || !adjacent || values.length > 1) return true;
    // One word under a finished header is a bad value, unless it is a unit, has no label or stands above the bins.
    const aboveBins = next !== undefined && this.isBin(next) && !stubs.some((text) => isTotal(text) || /\d/.test(text));
    return UNIT.test(textOf(values[0])) || (!stubs.length && this.numeric.includes(false)) || aboveBins;
  }

  /** Numbers name columns when they are years, a run of ages or among words, and nothing above has named them. */
  private isHeaderOfNumbers(i: number, head: number[]): boolean {
    const [values, stubs, next] = [this.values(i), this.stubs(i), this.next(i)];
    if (this.isBin(i) || stubs.some(isTotal) || next === undefined) return false;
    const numbers = values.filter(isNumber).map(bareNumber);
    const texts = values.filter((cell) => !isNumber(cell) && !isMissing(cell)).map(textOf);
    const years = numbers.every(isYear) && !this.values(next).every((cell) => isYear(bareNumber(cell)));
    const start = (k: number): number => this.rows[k].findIndex((cell) => cell !== null);
    const corner = start(i) > start(next);
    const adjacent = head.at(-1) === i - 1;
    const named = this.names(head, i);
    if (texts.length > numbers.length && (!named || (adjacent && head.length + +corner > 1))) return true;
    if (named) return years && (corner || (!adjacent && this.isBin(next)));
    const worded = texts.filter(isBinLabel).length > 1 || texts.some((text) => !isBinLabel(text) && !isTotal(text));
    if (!stubs.length && !corner && !worded) return !head.length && (years || isRun(numbers, 4)) && numbers.length > 2;
    if (years || isRun(numbers, 3)) return true;
    const rising = numbers.length > 1 && numbers.every((x, k) => !k || x > numbers[k - 1] || x === numbers[0]);
    return !head.length && (worded || (rising && (corner || numbers.length > 2)) || this.isBin(next));
  }

  /** Whether a header row after a gap still belongs with those above: it has no label of its own. */
  continuesHeader(i: number, head: number[]): boolean {
    return head.length > 0 && this.numeric.includes(false) && !this.stubs(i).length && this.count(head.at(-1)!) > 2;
  }

  /** Whether the top row of a header is a title or a "Unit, persons" line above a header that needs no more. */
  isDetail(head: number[]): boolean {
    if (head.length < 2) return false;
    const [top, last] = [this.rows[head[0]], this.rows[head.at(-1)!]];
    const count = this.count(head[0]);
    const names = last.filter((cell) => cell !== null);
    return top.slice(0, count).every((cell) => cell !== null) && last[0] !== null && top[0] !== last[0] &&
      new Set(names).size === names.length && (count < names.length || /:$/.test(textOf(top[0])));
  }

  /** Whether row `i` begins a new table, though `block` has data. */
  startsTable(i: number, { head, body }: Block): boolean {
    const row = this.rows[i];
    if (this.kinds[i] === "note" || !this.numeric.includes(true)) return false;
    if (head.some((h) => row.every((cell, j) => cell === (this.rows[h][j] ?? null))) && this.count(i) > 1) return true;
    const apart = this.kinds[i - 1] === "blank" || this.kinds[i - 1] === "note";
    if (!apart && body.length > 20) return false;
    const next = this.next(i);
    if (next === undefined || this.width === 1 || this.values(i).every(isMissing)) return false;
    // The rows so far were details about the file if this one is wider, or is the first to stand above bins.
    const details = body.length <= 20 && [...head, ...body].every((k) => this.count(k) < this.count(i));
    if (this.kinds[i] === "data") {
      if (apart && body.every((k) => this.kinds[k] !== "data")) return this.isHeader(i, []);
      const years = this.values(i).length > 2 && this.values(i).every((cell) => isYear(bareNumber(cell)));
      return ((details && this.count(i) > 3) || (apart && years)) && this.isHeader(i, []);
    }
    if (this.isBin(i)) return false;
    return details || (apart && this.count(i) > 1) ||
      (this.isBin(next) && !body.some((k) => this.isBin(k)) && !/\d/.test(this.stubs(i).join("")));
  }

  /** Takes the notes off the end of a body, and returns them. */
  trimFootnotes(body: number[]): number[] {
    if (!this.numeric.includes(true)) return [];
    const last = body.findLastIndex((i) => this.kinds[i] === "data" || this.isBin(i));
    const end = body.findIndex((i, k) => k > last && (this.kinds[i] === "note" || this.kinds[i - 1] === "blank"));
    return end < 0 ? [] : body.splice(end);
  }
}

/** Whether whole numbers rise in equal steps, perhaps starting over. */
function isRun(numbers: number[], least: number): boolean {
  const step = numbers[1] - numbers[0];
  return numbers.length >= least && step > 0 && numbers.every(Number.isInteger) &&
    numbers.every((x, k) => !k || x - numbers[k - 1] === step || (k >= least && x === numbers[0]));
}

/** A number with no marks in it, as a year or an age in a header is, though it may carry a flag: "2020 p". */
function bareNumber(cell: Cell): number {
  return Number(withoutFlag(textOf(cell)));
}
