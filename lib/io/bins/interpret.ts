import { InputError } from "../../base/errors.ts";
import { groupBy } from "../../base/lists.ts";
import { textOf } from "../formats/grid.ts";
import type { Frame } from "../table/frame.ts";
import { findAxis } from "./axis.ts";
import { BadSeries } from "./bad_series.ts";
import { type BinnedSeries, BinnedTable } from "./binned_table.ts";
import { yearsAsDates } from "./dates.ts";
import { describeColumns, describeSeries } from "./description.ts";
import { type Draft, Drafter, isDash, settleDashes } from "./draft.ts";
import { kindOf } from "./kind.ts";
import { checkRowsLeftOut, type Setting, within } from "./leftovers.ts";
import { bandMeans, meanOf } from "./means.ts";
import type { ReadBinsOptions } from "./options.ts";
import { stackPanels } from "./panels.ts";
import { noPeriod, readPeriods } from "./periods.ts";
import { finishSeries } from "./series.ts";
import { divideTable } from "./sources.ts";

/** Finds the bins, the values and the series in a table, and accounts for every number among the values. */
export function interpret(table: Frame, options: ReadBinsOptions): BinnedTable {
  const division = divideTable(findAxis(stackPanels(table), options), options);
  const { axis, account, sources, measures, isHeading } = division;
  const { frame, labels } = axis;

  const bad = new BadSeries(sources.length, options.skipBad === true);
  const drafter = new Drafter(axis, options);
  const drafts = bad.map(sources, (source) => drafter.draft(source));
  for (const draft of settleDashes(drafts, options)) {
    const dashes = draft.bins.filter(({ row }) => isDash(textOf(frame.rows[row][draft.measure.column])));
    if (!options.dash) { for (const { row } of dashes) account.remark("zero", within(draft, labels[row])); }
  }
  const kind = kindOf(drafts, axis);
  const setting: Setting = { axis, options, account, additive: kind !== "mean", isHeading };
  const periodOf = periodReader(drafts, setting, division.period?.name);
  const binMeansOf = options.binMeans === undefined || !drafts.length ? undefined : bandMeans(drafts, setting);
  const series = bad.map(drafts, (draft): BinnedSeries | undefined => {
    const found = finishSeries(draft, setting);
    const mean = found && meanOf(draft, setting);
    return found && {
      ...found,
      ...periodOf(draft),
      ...mean !== undefined && { mean },
      ...binMeansOf && { binMeans: binMeansOf(draft) },
    };
  });
  const skipped = bad.notes(series.length > 0);
  for (const { rows, measure } of bad.failed) account.enter(rows, measure.column);

  const valueName = measures.length > 1 ? "value" : frame.names[measures[0].column];
  if (!series.length) {
    throw new InputError(
      `${
        frame.place(sources[0]?.rows[0] ?? 0)
      }: no bin has a value in "${valueName}". Fill them in, or choose another \`value\`.`,
    );
  }
  checkRowsLeftOut(drafts, setting);
  const dates = axis.dates ?? axis.scale?.dates ?? yearsAsDates(series, options.dateUnit);
  const notes = [
    ...frame.origin.notes,
    ...describeColumns(division, options),
    ...account.close(),
    ...skipped,
    ...describeSeries(series, dates?.format),
  ];
  return new BinnedTable({ series: byPeriod(series), notes, axis: axis.name, valueName, kind, dates });
}

/** Makes a function that gives a series its period, if the table has them. `column` is where they are. */
function periodReader(
  drafts: readonly Draft[],
  { axis: { frame }, options }: Setting,
  column = "",
): (draft: Draft) => Pick<BinnedSeries, "period" | "periodLabel"> {
  const labels = new Set(drafts.flatMap(({ periodLabel }) => periodLabel ?? []));
  const years = readPeriods([...labels], { frame, name: column, options });
  const seen = new Map<string, string>();
  return ({ group, periodLabel, rows }) => {
    if (periodLabel === undefined) return {};
    const period = years.get(periodLabel);
    if (period === undefined) throw noPeriod(frame.place(rows[0]), periodLabel);
    const earlier = seen.get(`${period} ${group}`);
    if (earlier !== undefined) {
      throw new InputError(
        `${
          frame.place(rows[0])
        }: "${periodLabel}" is the same period as "${earlier}". Keep one with \`where\` or \`value\`.`,
      );
    }
    seen.set(`${period} ${group}`, periodLabel);
    return { period, periodLabel };
  };
}

/** The series of each group together, in order of time. */
function byPeriod(series: BinnedSeries[]): BinnedSeries[] {
  if (series[0].period === undefined) return series;
  return [...groupBy(series, ({ group }) => group).values()].flatMap((own) =>
    own.sort((a, b) => a.period! - b.period!)
  );
}
