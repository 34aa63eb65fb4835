/** Shows the owner of private rows how they are read. It reveals values, so nothing here may be used by a release. */
import { groupBy } from "../../base/lists.ts";
import type { Cell, TableData } from "../../base/tabular.ts";
import { extent } from "../../math/statistics.ts";
import { groupKey } from "../../privacy/cells.ts";
import { textOf } from "../formats/grid.ts";
import { isMissing, isNumber } from "../text/cells.ts";
import { counted, isTotal, quoted } from "../text/words.ts";
import { numberIn, type PrivateSheet, truthOf } from "./private_sheet.ts";
import { personColumn } from "./public_column.ts";
import type { LineShape, Wanted } from "./records.ts";

const SHOWN_ROWS = 3;

/** What may be amiss with a line of text, and what to do about it. */
const FAULTS: [(shape: LineShape) => boolean, string][] = [
  [({ fit }) => fit === "row name", "An extra first field was taken as a row name. `rowNames` says so for all"],
  [({ fit }) => fit === "long", "There are more fields than in the header. Put quotes around a separator in a value"],
  [({ fit }) => fit === "short", "There are fewer fields than in the header. Write a missing value as NA"],
  [({ strayQuote }) => strayQuote, "A quote was taken as text. If quoted fields hold line breaks, give `multiline`"],
];

/** "2 rows (7, 12): …", or nothing if there are none. */
function aboutRows(sheet: PrivateSheet, rows: number[], sentence: string): string[] {
  if (rows.length === 0) return [];
  const places = rows.slice(0, SHOWN_ROWS).map((i) => sheet.lines[i]).join(", ");
  return [`${counted(rows.length, "row")} (${places}${rows.length > SHOWN_ROWS ? ", …" : ""}): ${sentence}.`];
}

function checkColumn(
  sheet: PrivateSheet,
  wanted: Wanted,
  bounds?: readonly number[],
): { row: Cell[]; notes: string[] } {
  const name = sheet.column(wanted.column, wanted.option);
  const cells = sheet.source.cells(wanted);
  const values = cells.map((cell) => numberIn(cell, sheet.decimal));
  const rowsWhere = (test: (cell: Cell, value: number) => boolean): number[] =>
    [...cells.keys()].filter((i) => test(cells[i], values[i]));
  const numbers = values.filter((value) => !Number.isNaN(value));
  const texts = rowsWhere((cell, value) => Number.isNaN(value) && !isMissing(cell));
  const otherMark = texts.filter((i) => isNumber(cells[i]) && /[.,]/.test(textOf(cells[i])));
  const truths = rowsWhere((cell) => !Number.isNaN(truthOf(cell)));
  const examples = quoted(new Set(texts.slice(0, SHOWN_ROWS).map((i) => textOf(cells[i]))));
  const outside = bounds ? [numbers.filter((value) => value < bounds[0] || value > bounds[1]).length] : [];
  const range = numbers.length ? extent(numbers) : [null, null];
  return {
    row: [name, numbers.length, cells.length - numbers.length - texts.length, texts.length, ...range, ...outside],
    notes: [
      ...numbers.length === 0 && wanted.option ? [`"${name}" holds no number, so its release would be noise.`] : [],
      ...numbers.length > 0 || wanted.option
        ? aboutRows(sheet, texts, `"${name}" holds text such as ${examples}, which counts as missing`)
        : [],
      ...aboutRows(sheet, otherMark, `"${name}" has the other decimal mark. Check \`decimal\``),
      ...aboutRows(sheet, truths, `"${name}" says true or false, which is read as 1 or 0`),
    ],
  };
}

/** The first or the last row, if its first cell says "Total". */
function totalRows(sheet: PrivateSheet): number[] {
  const labels = sheet.columns.length ? sheet.text(sheet.columns[0]) : [];
  return [...new Set([0, labels.length - 1])].filter((i) => isTotal(labels[i] ?? ""));
}

/** A row for each column, or for those that are wanted, with notes on the rows that may be misread. */
export function checkRecords(sheet: PrivateSheet, wanted: readonly Wanted[], bounds?: readonly number[]): TableData {
  const chosen = wanted.length ? wanted : sheet.columns.map((column) => ({ column }));
  const columns = chosen.map((column) => checkColumn(sheet, column, bounds));
  const shapes = sheet.source.shapes?.() ?? [];
  const faults = FAULTS.flatMap(([has, sentence]) =>
    aboutRows(sheet, [...shapes.keys()].filter((i) => has(shapes[i])), sentence)
  );
  return {
    title: "NOT PRIVATE: this check shows the data as they are. It is for their owner. Do not publish it.",
    columns: ["column", "numbers", "missing", "text", "least", "greatest", ...bounds ? ["outside"] : []],
    rows: columns.map(({ row }) => row),
    notes: [
      ...sheet.notes,
      `There ${sheet.length === 1 ? "is" : "are"} ${counted(sheet.length, "row")}, with the columns ` +
      `${quoted(sheet.columns, 30) || "unnamed"}.`,
      ...faults,
      ...aboutRows(sheet, totalRows(sheet), "This seems to be a total, but it counts as a person. Remove it"),
      ...columns.flatMap(({ notes }) => notes),
      "Nothing was spent. Edges or bounds that you choose from these figures would reveal them.",
    ],
  };
}

/** The columns of labels that a release would use. */
export interface LabelOptions {
  by?: string;
  groups?: readonly string[];
  person?: string;
  maxRows?: number;
}

function checkGroups(sheet: PrivateSheet, by: string, groups: readonly string[] = []): string[] {
  const name = sheet.column(by, "`by`");
  const labels = sheet.text(by);
  const listed = new Set(groups.map(groupKey));
  const found = new Set(labels.map(groupKey));
  const others = [...labels.keys()].filter((i) => !listed.has(groupKey(labels[i])));
  const empty = groups.filter((group) => !found.has(groupKey(group)));
  const examples = quoted(new Set(others.map((i) => labels[i])));
  return [
    ...aboutRows(
      sheet,
      others,
      `"${name}" is ${examples}, which \`groups\` does not list, so a release leaves them out`,
    ),
    ...empty.length ? [`No row has the "${name}" ${quoted(empty)}.`] : [],
  ];
}

function checkPeople(sheet: PrivateSheet, person: string, maxRows?: number): string[] {
  const labels = personColumn(sheet, { column: person, option: "`person`" });
  const nameless = [...labels.keys()].filter((i) => labels[i] === "");
  const people = groupBy(labels.filter(Boolean), (label) => label);
  const sizes = Array.from(people.values(), (rows) => rows.length);
  const excess = sizes.reduce((sum, size) => sum + Math.max(0, size - (maxRows ?? Infinity)), 0);
  const recased = people.size - new Set(Array.from(people.keys(), groupKey)).size;
  return [
    `"${sheet.column(person)}" names ${counted(people.size, "person")}, with up to ` +
    `${counted(extent([0, ...sizes])[1], "row")} each.`,
    ...maxRows === undefined ? [] : [`\`maxRows: ${maxRows}\` leaves out ${counted(excess, "row")}.`],
    ...recased
      ? [`Some names differ only in letter case (${recased}), and count as other people. Write them alike.`]
      : [],
    ...aboutRows(
      sheet,
      nameless,
      "The person is missing, or the line does not fit the header, so a release leaves it out",
    ),
  ];
}

/** Notes on the rows that a release by group, or of people, would leave out. */
export function checkLabels(sheet: PrivateSheet, { by, groups, person, maxRows }: LabelOptions): string[] {
  return [
    ...by === undefined ? [] : checkGroups(sheet, by, groups),
    ...person === undefined ? [] : checkPeople(sheet, person, maxRows),
  ];
}
