/** Accounts for the numbers of a series that are not the values of its bins, or refuses them. */
import { InputError } from "../../base/errors.ts";
import { sum } from "../../math/statistics.ts";
import { textOf } from "../formats/grid.ts";
import { isNumber } from "../text/cells.ts";
import { isYear, mentions } from "../text/words.ts";
import type { Account, Reason } from "./account.ts";
import type { Axis } from "./axis.ts";
import { agreeingTotal, type Bin, type Draft, valuesOf } from "./draft.ts";
import { parseLabel } from "./labels.ts";
import type { ReadBinsOptions } from "./options.ts";
import { addsUp, liesAmong } from "./sums.ts";
import { BESIDE_BANDS, isStatistic, STAGE_OF_LIFE } from "./vocabulary.ts";

/** What is known of the whole table. */
export interface Setting {
  axis: Axis;
  options: ReadBinsOptions;
  account: Account;
  /** Whether the values add up over the bins, as counts do. */
  additive: boolean;
  /** Whether a row is a heading that names a series. */
  isHeading(row: number): boolean;
}

const REMEDY = '`unknown: "drop"` to go on without it';
/** A wide band that differs from its parts by more than this share is no summary of them. */
const CONTRADICTION = 0.02;

/** An item of a note, with its series. */
export function within({ name }: Draft, item: string): string {
  return name === undefined ? item : `${name}: ${item}`;
}

/** Accounts for the rows that are no bins. Returns those whose bin is not stated, which are still to be entered. */
export function accountForOthers(draft: Draft, setting: Setting): number[] {
  const { axis: { frame, labels }, options, account } = setting;
  const { column, values } = draft.measure;
  const setAside = (row: number, reason: Reason): void =>
    account.setAside(row, reason, labels[row] || `row ${frame.lines[row]}`, column);
  const amounts = (rows: number[]): number[] => rows.map((row) => values[row]);
  const own = valuesOf(draft, draft.bins);
  const totals = [...draft.totals];
  const unknown = [...draft.unknown];
  const strays: number[] = [];
  for (const row of draft.others) {
    const isWhole = own.length > 1 && values[row] !== 0 &&
      (addsUp(own, values[row]) || addsUp([...own, ...amounts(unknown)], values[row]));
    if (isWhole && !isStatistic(labels[row])) totals.push(row);
    else if (isOtherFigure(row, draft, setting)) setAside(row, "aside");
    else if (sumsNeighbours(row, draft)) setAside(row, "subtotal");
    else strays.push(row);
  }

  const makesTotal = (extra: number[]): boolean =>
    totals.some((row) => addsUp([...own, ...amounts(extra)], values[row]));
  const completes = !makesTotal(unknown) && makesTotal([...unknown, ...strays]);
  const room = hasRoom(draft.all);
  for (const row of strays) {
    const isBlank = labels[row] === "";
    if (!room && (isBlank ? strays.length === 1 && isOfSeries(row, draft, setting) : completes)) unknown.push(row);
    else if (!(isBlank || completes || (room && !makesTotal(unknown) && standsWithBins(row, draft, setting)))) {
      setAside(row, "aside");
    } else if (options.unknown === "share") unknown.push(row);
    else if (options.unknown === "drop") setAside(row, "dropped");
    else {
      const cause = isBlank ? "has no label" : `is labelled "${labels[row]}", which cannot be read as a bin`;
      throw new InputError(
        `${frame.place(row)}: the value ${frame.rows[row][column]} ${cause}. Label it like the others, or give ` +
          `${REMEDY}, or \`unknown: "share"\` to share it out over the bins.`,
      );
    }
  }
  checkTotals({ ...draft, totals, unknown }, setting);
  return unknown;
}

/** Whether a row is plainly something else: a median, a heading, a year among quarters or a percentage among counts. */
function isOtherFigure(row: number, { measure, all }: Draft, { axis, isHeading }: Setting): boolean {
  const isPercent = (i: number): boolean => textOf(axis.frame.rows[i][measure.column]).includes("%");
  const label = axis.labels[row];
  if (isStatistic(label) || isHeading(row) || isYear(Number(label))) return true;
  return all.length > 0 && isPercent(row) !== isPercent(all[0].row);
}

/** Whether a row is the sum of the two or more bins just above it, or just below. */
function sumsNeighbours(row: number, { rows, bins, measure: { values } }: Draft): boolean {
  const kept = new Set(bins.map((bin) => bin.row));
  const place = rows.indexOf(row);
  return [-1, 1].some((direction) => {
    let reached = 0;
    for (let steps = 1; kept.has(rows[place + direction * steps]); steps++) {
      reached += values[rows[place + direction * steps]] || 0;
      if (steps > 1 && reached > 0 && Math.abs(reached - values[row]) <= 1e-9 * reached) return true;
    }
    return false;
  });
}

/** Whether a row says nothing in words that the series' bins do not. If it does, it may be of another series. */
function isOfSeries(row: number, { all }: Draft, { axis: { frame } }: Setting): boolean {
  return frame.rows[row].every((cell, j) =>
    cell === null || isNumber(cell) || all.some((bin) => frame.rows[bin.row][j] === cell)
  );
}

/** Whether another bin would fit: below the first, in a gap or above the last. */
function hasRoom(bins: readonly Bin[]): boolean {
  let reach = 0;
  for (const { from, to } of bins.toSorted((a, b) => a.from - b.from)) {
    if (from > reach) return true;
    reach = Math.max(reach, to);
  }
  return reach < Infinity;
}

/** Whether a row stands where a bin would. Beside bins that run across, columns of other things are usual. */
function standsWithBins(row: number, { rows, all }: Draft, { axis }: Setting): boolean {
  if (mentions(axis.labels[row], BESIDE_BANDS) && !mentions(axis.labels[row], STAGE_OF_LIFE)) return false;
  const place = rows.indexOf(row);
  const neighbours = [rows[place - 1], rows[place + 1]].filter((other) => all.some((bin) => bin.row === other));
  return neighbours.length >= (axis.measures && !mentions(axis.labels[row], STAGE_OF_LIFE) ? 2 : 1);
}

function checkTotals(draft: Draft, { axis, account, additive }: Setting): void {
  const { frame, labels } = axis;
  const { column, values } = draft.measure;
  const { totals, unknown, bins } = draft;
  account.enter(totals, column);
  if (!axis.measures) { for (const row of totals) account.remark("total", labels[row] || `row ${frame.lines[row]}`); }
  // A count may stand as the total of percentages.
  const isPercent = (row: number): boolean => textOf(frame.rows[row][column]).includes("%");
  const comparable = totals.filter((row) => isPercent(row) || !bins.some((bin) => isPercent(bin.row)));
  if (!additive || !bins.length || !comparable.length) return;
  const own = valuesOf(draft, bins);
  const agreeing = agreeingTotal(draft);
  if (agreeing !== undefined) {
    const stated = [...own, ...unknown.map((row) => values[row])];
    return account.agrees(unknown.some((row) => values[row] !== 0) && addsUp(stated, values[agreeing]));
  }
  const gap = (row: number): number => Math.abs(values[row] - sum(own));
  const nearest = comparable.reduce((a, b) => gap(b) < gap(a) ? b : a);
  account.remark("differs", within(draft, `${+sum(own).toPrecision(12)} against ${values[nearest]}`));
}

/** Accounts for the bands that overlap finer ones, and checks each against the bins that make it up. */
export function accountForSummaries(draft: Draft, summaries: readonly Bin[], setting: Setting): void {
  const { axis: { frame, labels, spans: explicit }, options, account, additive } = setting;
  const { column, values } = draft.measure;
  const contradicting = [];
  for (const { from, to, row } of summaries) {
    const inside = draft.bins.filter((bin) => from <= bin.from && bin.to <= to);
    const tiled = inside.at(-1)?.to === to && inside.every((bin, k) => bin.from === (k ? inside[k - 1].to : from));
    const parts = valuesOf(draft, inside);
    if (!additive || !tiled || addsUp(parts, values[row])) {
      account.setAside(row, explicit ? "total" : "summary", labels[row], column);
      continue;
    }
    account.setAside(row, "unlike", within(draft, labels[row]), column);
    const gap = Math.abs(sum(parts) - values[row]);
    if (gap > CONTRADICTION * Math.abs(values[row]) && !liesAmong(parts, values[row])) {
      contradicting.push({ row, parts });
    }
  }
  // Under a heading, or with words of their own, such bands count something else.
  const unbroken =
    draft.rows.indexOf(draft.all.at(-1)?.row ?? -1) - draft.rows.indexOf(draft.all[0]?.row) < draft.all.length;
  const wording = (row: number): string | undefined => parseLabel(labels[row])?.rest;
  const alike = contradicting.filter(({ row }) => wording(row) === wording(draft.bins[0].row));
  if (options.unknown || !unbroken || alike.length < Math.max(2, summaries.length / 2)) return;
  const [{ row, parts }] = alike;
  throw new InputError(
    `${frame.place(row)}: "${labels[row]}" is ${values[row]}, but the bins within it add up to ${sum(parts)}. ` +
      `If it is another series, name it in a column of its own. Or give ${REMEDY}.`,
  );
}

/** Refuses a row outside the table that would carry its bins on, as one under another header does. */
export function checkRowsLeftOut(drafts: readonly Draft[], { axis, options }: Setting): void {
  const { name, binsLeftOut = [] } = axis.frame.origin;
  if (options.unknown || axis.measures || !binsLeftOut.length) return;
  const bins = drafts.flatMap(({ all }) => all);
  for (const { line, label } of binsLeftOut) {
    const { low, high, step } = parseLabel(label)!;
    const meets = bins.some(({ from, to }) => to === low || from === high || from === high + step);
    if (!meets || bins.some(({ from, to }) => from <= Math.max(low, 0) && Math.max(low, 0) < to)) continue;
    throw new InputError(
      `${name}, row ${line}: "${label}" carries on the table's bins, but does not stand under its header. ` +
        `Move it there, or give ${REMEDY}.`,
    );
  }
}
