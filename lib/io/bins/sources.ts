/** Divides a table's rows and columns among its series. */
import { groupBy } from "../../base/lists.ts";
import { sum } from "../../math/statistics.ts";
import { isTotal } from "../text/words.ts";
import { Account } from "./account.ts";
import type { Axis } from "./axis.ts";
import { type Dimension, divideColumns, type Keys } from "./dimensions.ts";
import type { Source } from "./draft.ts";
import { chooseGroups, dimensionNamed, pairErrorRows, select } from "./groups.ts";
import { amountsIn, chooseColumns, companionColumns, hasPeriodsAcross, type Measure, readMeasure } from "./measures.ts";
import { filtersOf, type ReadBinsOptions } from "./options.ts";
import { outlineOf } from "./outline.ts";
import { type Body, withoutCumulative, withoutSubtotals } from "./subtotals.ts";
import { addsUp } from "./sums.ts";

export interface Division {
  /** With a label on every row that one stands for. */
  axis: Axis;
  /** With the rows that are in no series entered. */
  account: Account;
  measures: Measure[];
  /** The columns that could have been the values. */
  candidates: number[];
  /** What names the series, and what holds their periods. */
  by: Dimension[];
  period?: Dimension;
  sources: Source[];
  isHeading(row: number): boolean;
}

export function divideTable(found: Axis, options: ReadBinsOptions): Division {
  const outline = outlineOf(found);
  const axis = { ...found, labels: outline.labels };
  const { frame, labels } = axis;
  const keys: Keys = axis.spans?.map((span) => span && { low: span.from, high: span.to }) ??
    labels.map((label) => axis.scale!.written.get(label));
  const { measures: candidates, dimensions: all } = divideColumns(axis, keys, options);
  if (outline.parts) all.push({ name: "part", values: outline.parts });
  const paired = pairErrorRows(all, labels);

  // The user's own choice of rows needs no further account.
  const companions = companionColumns(frame, options);
  const free = all.filter(({ column }) => column === undefined || !companions.includes(column));
  const ofValues = [...labels.keys()].filter((i) => !paired?.isError[i] && !outline.headings.has(i));
  let rows = select(frame, free, ofValues, options);
  const isAlone = (): boolean =>
    new Set(rows.filter((i) => keys[i]).map((i) => labels[i])).size === rows.filter((i) => keys[i]).length;
  const choices = chooseColumns(axis, candidates, options, isAlone);
  const account = new Account(frame, choices.map(({ column }) => column));
  const selected = new Set(rows);
  account.enter([...labels.keys()].filter((i) => !selected.has(i)));

  const named = [options.by, options.period, ...filtersOf(options.where).keys()].flat();
  if (!named.includes("part")) {
    const divisions = new Set(outline.divisions);
    for (const i of rows) if (divisions.has(i)) account.setAside(i, "part", outline.parts![i]);
    rows = rows.filter((i) => !divisions.has(i));
  }
  const dimensions = free.filter(({ column }) => !choices.some((choice) => choice.column === column));
  const body: Body = { frame, labels, keys, dimensions, amounts: amountsIn(frame, choices[0].column) };
  if (!axis.measures) {
    rows = withoutSubtotals(body, axis.spans ? rows : withoutCumulative(body, rows, account), account);
  }

  const period = options.period === undefined || hasPeriodsAcross(frame, options)
    ? undefined
    : dimensionNamed(frame, dimensions, options.period, "`period`");
  const by = chooseGroups({ ...body, rows, period, repeatsAllowed: !!axis.spans }, options);
  let groups = groupRows(rows, by, period);
  if (axis.measures && by.length && options.where === undefined) {
    groups = withoutTotalRow(groups, { body, by, account });
  }

  const measures = choices.map((choice) =>
    readMeasure(axis, choice, { keys, rows, measures: candidates, paired, options })
  );
  const sources = measures.flatMap((measure) =>
    groups.map(({ name, periodLabel = measure.periodLabel, rows }): Source => {
      const group = measure.name === undefined ? name : [name, measure.name].filter(Boolean).join(" / ");
      const full = periodLabel === undefined ? group : [group, periodLabel].filter(Boolean).join(" / ");
      return { group, periodLabel, name: full, rows, measure };
    })
  );
  const sections = all.filter(({ name, column }) => column === undefined && name.startsWith("section"));
  const isSectioned = sections.some((section) => by.includes(section) || named.includes(section.name));
  const isHeading = (row: number): boolean =>
    isSectioned && sections.some(({ values }) => values[row] === labels[row].replace(/:$/, ""));
  return { axis, account, measures, candidates, by, period, sources, isHeading };
}

/** The rows of one series, in every column of values. */
interface Group {
  name?: string;
  periodLabel?: string;
  rows: number[];
}

function groupRows(rows: number[], by: Dimension[], period?: Dimension): Group[] {
  const nameOf = (i: number): string | undefined =>
    by.length ? by.map(({ values }) => values[i]).join(" / ") : undefined;
  return [...groupBy(rows, (i) => `${nameOf(i)}\0${period?.values[i]}`).values()].map((members) => ({
    name: nameOf(members[0]),
    periodLabel: period?.values[members[0]],
    rows: members,
  }));
}

/** With bins across, a table's total row would pass for one more series. It is checked against the others. */
function withoutTotalRow(
  groups: Group[],
  { body: { frame, keys, amounts }, by, account }: { body: Body; by: Dimension[]; account: Account },
): Group[] {
  const totals = groups.filter(({ name }) => isTotal(name!));
  const others = groups.filter(({ name }) => !isTotal(name!));
  if (new Set(totals.map(({ name }) => name)).size !== 1 || !others.length) return groups;
  const valuesOf = (some: Group[]): number[] =>
    some.flatMap(({ rows }) => rows.filter((i) => keys[i]).map((i) => amounts[i] || 0));
  const verb = addsUp(valuesOf(others), sum(valuesOf(totals))) ? "add" : "do not add";
  const [{ name }] = totals;
  frame.note(
    `Set aside "${name}" as a total, which the others ${verb} up to; \`where: "${by[0].name}=${name}"\` reads it.`,
  );
  account.enter(totals.flatMap(({ rows }) => rows));
  return others;
}
