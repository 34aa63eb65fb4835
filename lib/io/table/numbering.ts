import { groupBy } from "../../base/lists.ts";
import type { Cell } from "../../base/tabular.ts";
import { parseLabel } from "../bins/labels.ts";
import { textOf } from "../formats/grid.ts";
import { isMissing, isNumber } from "../text/cells.ts";

/** "3", "(3)", "[3]", or "-3", which is how a spreadsheet saves "(3)". A formula may follow: "3=1+2". */
const COLUMN_NUMBER = /^[-([]?(\d{1,3})[)\].]?(?: ?\(?=.*)?$/;
const CODE_LABEL = /^(?:(?:variable|column|cell|item) )?(?:codes?|c[oó]digo|kod|kode|コード)$/i;
/** Columns of labels get letters: A, Б, (a). */
const COLUMN_LETTER = /^\(?\p{L}\)?$/u;

/** Whether the first row under a header holds only the columns' numbers or codes. `below` are the next few rows. */
export function labelsColumns(row: readonly Cell[], below: readonly Cell[][]): boolean {
  return numbersColumns(row, below) || codesColumns(row, below);
}

/** Codes are labelled so. Failing that they have no label where other rows do, and are padded or rise evenly. */
function codesColumns(row: readonly Cell[], below: readonly Cell[][]): boolean {
  const { codes = [], labels = [] } = Object.fromEntries(groupBy(
    row.map(textOf).filter(Boolean),
    (text) => /^\d+$/.test(text) ? "codes" : "labels",
  ));
  if (codes.length < 2 || !below.length) return false;
  if (labels.length) return labels.every((text) => CODE_LABEL.test(text));
  const unlabelled = row[0] === null && below.every(([label]) => label !== null && !isNumber(label));
  const steps = new Set(codes.slice(1).map((code, k) => Number(code) - Number(codes[k])));
  return unlabelled &&
    (codes.some((code) => /^0\d/.test(code)) || (codes.length > 2 && steps.size === 1 && !steps.has(0)));
}

/** Yearbooks number their columns, so that the text can refer to them. */
function numbersColumns(row: readonly Cell[], below: readonly Cell[][]): boolean {
  const texts = row.map(textOf);
  const numbered = [...texts.keys()].filter((j) => COLUMN_NUMBER.test(texts[j]));
  const numbers = numbered.map((j) => Number(COLUMN_NUMBER.exec(texts[j])![1]));
  if (!numbers.length || !below.length || numbers[0] > 2 || numbers.some((x, k) => x !== numbers[0] + k)) {
    return false;
  }
  const others = [...texts.keys()].filter((j) => !numbered.includes(j));
  if (others.some((j) => texts[j] && !COLUMN_LETTER.test(texts[j]))) return false;
  if (numbered.every((j) => /^[([]/.test(texts[j]))) return true;

  // A row of data can be 1, 2, 3 as well, but then its labels are like those below it.
  const labelsIn = (j: number): string[] =>
    below.map((cells) => cells[j]).filter((cell) => !isMissing(cell) && !isNumber(cell)).map(textOf);
  const holdsLabels = (j: number): boolean => labelsIn(j).filter((text) => text.length > 1).length > below.length / 2;
  // A single age is a label too, if the next bin follows on from it.
  const isAge = (j: number): boolean => parseLabel(textOf(below[0][j]))?.low === numbers[numbered.indexOf(j)] + 1;
  if (numbered.some(holdsLabels)) return numbers.length > 1 && !numbered.filter(holdsLabels).some(isAge);
  if (others.some(holdsLabels)) return numbers.length > 1 || numbers[0] === 1;
  // Among numbers alone, the sign is ages that start from 0 below it, beside counts of another size.
  const [first, ...counts] = below[0];
  return numbers.length > 2 && numbers[0] === 1 && textOf(first) === "0" &&
    counts.every((cell) => /\d{3}/.test(textOf(cell)));
}
