/** Turns the draft of a series into its values, with every row accounted for. */
import { InputError } from "../../base/errors.ts";
import { firstWhere } from "../../math/roots.ts";
import { sum } from "../../math/statistics.ts";
import { textOf } from "../formats/grid.ts";
import type { BinnedSeries } from "./binned_table.ts";
import { type Bin, type Draft, isDash, valuesOf } from "./draft.ts";
import { accountForOthers, accountForSummaries, type Setting, within } from "./leftovers.ts";
import { isMean } from "./roles.ts";

/** The series, or undefined if it has no values. */
export function finishSeries(draft: Draft, setting: Setting): BinnedSeries | undefined {
  const { axis: { frame, labels }, account, options, additive } = setting;
  const { bins, measure, group } = draft;
  const { column, values, exposure } = measure;
  const unknown = accountForOthers(draft, setting);
  const series: BinnedSeries = {
    ...group !== undefined && { group },
    from: bins.map(({ from }) => from),
    to: bins.map(({ to }) => to),
    values: valuesOf(draft, bins),
  };
  const shares = options.unknown === "share" && sum(series.values) > 0;
  for (const row of unknown) {
    const item = within(draft, `${labels[row] || `row ${frame.lines[row]}`} (${values[row]})`);
    if (values[row] === 0) account.enter([row], column);
    else account.setAside(row, shares ? "shared" : additive && !options.unknown ? "unknown" : "dropped", item, column);
  }
  if (!bins.length) {
    account.enter(draft.all.map(({ row }) => row), column);
    if (draft.all.length) account.remark("empty", draft.name ?? frame.names[column]);
    return undefined;
  }
  account.enter(bins.map(({ row }) => row), column);
  accountForUnusedBins(draft, setting);
  remarkOnGaps(draft, setting);

  const sd = errorsOf(draft, setting);
  if (sd) series.sd = sd;
  if (exposure) series.exposure = bins.map(({ row }) => exposure[row]);
  if (!shares || !unknown.length) return series;
  if (!additive) {
    throw new InputError(
      `${
        frame.place(unknown[0])
      }: the values are rates or means, so this one cannot be shared out. Leave out \`unknown\`.`,
    );
  }
  const growth = (own: number[], all: Float64Array): number =>
    1 + (sum(unknown.map((row) => all[row] || 0)) / sum(own) || 0);
  const scaled = (list: number[], factor: number): number[] => list.map((value) => value * factor);
  const factor = growth(series.values, values);
  return {
    ...series,
    values: scaled(series.values, factor),
    ...sd && { sd: scaled(sd, factor) },
    ...exposure && { exposure: scaled(series.exposure!, growth(series.exposure!, exposure)) },
  };
}

/** Accounts for the bins that lack a value, and those that overlap finer ones. */
function accountForUnusedBins(draft: Draft, setting: Setting): void {
  const { axis: { frame, labels, spans: explicit }, account, options } = setting;
  const { column, values, exposure } = draft.measure;
  const kept = new Set(draft.bins);
  const isCovered = ({ from, to }: Bin): boolean => {
    const { bins } = draft;
    return bins[firstWhere(bins.length, (k) => bins[k].to > from)]?.from < to;
  };
  const summaries = [];
  for (const bin of draft.all.filter((bin) => !kept.has(bin))) {
    const cell = textOf(frame.rows[bin.row][column]);
    if (explicit && /^nan$/i.test(cell) && !isMean(frame.names[column])) {
      throw new InputError(
        `${frame.place(bin.row)}: "${frame.names[column]}" is NaN. Give a number, or leave it empty.`,
      );
    }
    const hasValue = !Number.isNaN(values[bin.row]);
    if (hasValue && !Number.isNaN(exposure?.[bin.row])) summaries.push(bin);
    // Series with different bands have blanks in each other's, and then nothing is missing.
    else if (hasValue || explicit || !isCovered(bin)) {
      const reason = isDash(cell) && !options.dash ? "dash" : "missing";
      account.setAside(bin.row, reason, within(draft, labels[bin.row]), column);
    }
  }
  accountForSummaries(draft, summaries, setting);
}

function remarkOnGaps(draft: Draft, { axis, account }: Setting): void {
  const format = (axis.dates ?? axis.scale?.dates)?.format ?? ((edge: number) => String(+edge.toPrecision(8)));
  const ends = new Map(draft.all.toSorted((a, b) => b.to - a.to).map(({ from, to }) => [from, to]));
  let reach = draft.bins[0].to;
  for (const { from, to } of draft.bins) {
    // A bin whose value is missing has been reported already.
    if (from > reach && !(ends.get(reach)! <= from)) {
      account.remark("gap", within(draft, `${format(reach)} to ${format(from)}`));
    }
    reach = Math.max(reach, to);
  }
}

/** Each bin's standard error. One that is missing takes the largest in its series. */
function errorsOf(draft: Draft, { axis: { frame, labels }, account }: Setting): number[] | undefined {
  const { column, errors } = draft.measure;
  if (!errors) return undefined;
  const rows = draft.bins.map(({ row }) => row);
  const lacking = rows.find((row) => !Number.isFinite(errors.sd[row]) && !isDash(textOf(frame.rows[row][column])));
  if (lacking !== undefined && errors.required) {
    throw new InputError(`${frame.place(lacking)}: the value has no error. Fill it in, or remove the row.`);
  }
  const largest = rows.reduce((most, row) => errors.sd[row] > most ? errors.sd[row] : most, -1);
  if (largest < 0) {
    if (lacking !== undefined) account.remark("exact", draft.name ?? frame.names[column]);
    return undefined;
  }
  if (lacking !== undefined) account.remark("largest", within(draft, labels[lacking]));
  return rows.map((row) => Number.isFinite(errors.sd[row]) ? errors.sd[row] : largest);
}
