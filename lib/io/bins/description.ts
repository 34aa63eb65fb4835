/** The notes that say what was read. */
import { counted, quoted } from "../text/words.ts";
import type { BinnedSeries } from "./binned_table.ts";
import type { ReadBinsOptions } from "./options.ts";
import { arePeriods, periodIn } from "./periods.ts";
import { isIdentifier } from "./roles.ts";
import type { Division } from "./sources.ts";

/** Beyond this many incomplete series, gaps are the table's habit and no slip. */
const MOST_INCOMPLETE = 50;

/** What each column of numbers was taken for. */
export function describeColumns(
  { axis, measures, candidates, by, period }: Division,
  options: ReadBinsOptions,
): string[] {
  const { frame } = axis;
  const notes = [];
  const namesOf = (columns: number[], most = 4): string => quoted(new Set(columns.map((j) => frame.names[j])), most);
  if (!axis.measures || candidates.length > 1) {
    notes.push(
      `The values are in ${namesOf(measures.map(({ column }) => column))}${candidates.length > 1 ? " (`value`)" : ""}.`,
    );
  }
  if (options.exposure !== undefined) {
    notes.push(`The exposures are in ${namesOf(measures.map(({ columns }) => columns[1]))}.`);
  }
  const used = new Set([
    ...axis.columns,
    ...axis.carried ?? [],
    ...measures.flatMap(({ columns }) => columns),
    ...[...by, period].map((dimension) => dimension?.column),
  ]);
  const unused = [...frame.names.keys()].filter((j) =>
    !used.has(j) && frame.isNumeric(j) && (candidates.includes(j) || !isIdentifier(frame, j))
  );
  if (unused.length) notes.push(`Left out other columns of numbers: ${namesOf(unused)}.`);
  if (by.length && options.by === undefined) {
    notes.push(`Took ${quoted(by.map(({ name }) => name))} to name the series (\`by\`, \`where\`).`);
  }
  const inHeader = arePeriods(measures.map(({ column }) => periodIn(frame.names[column])?.label ?? "none"));
  const years = inHeader ? "header" : by.find(({ values }) => arePeriods(values))?.name;
  if (years !== undefined && options.period === undefined) {
    notes.push(`The series differ in their year or date. Give \`period: "${years}"\` to take them as periods.`);
  }
  return notes;
}

/** How many series and bins there are, after a warning if two series look like halves of one. */
export function describeSeries(series: BinnedSeries[], format: (edge: number) => string = String): string[] {
  const { from, to } = series[0];
  const same = series.every((other) => other.from.length === from.length && other.from[0] === from[0]);
  const end = to.reduce((a, b) => Math.max(a, b));
  const reach = end === Infinity ? `with the last open from ${format(from.at(-1)!)}` : `up to ${format(end)}`;
  const bins = `${counted(from.length, "bin")} from ${format(from[0])}, ${reach}`;
  if (series.length === 1) return [`Found ${bins}.`];
  return [...halves(series), `Found ${counted(series.length, "series")}, ${same ? "each" : "the first"} of ${bins}.`];
}

/** A misspelt name splits a series in two, each with the bins that the other lacks. */
function halves(series: BinnedSeries[]): string[] {
  const fullest = series.reduce((count, { from }) => Math.max(count, from.length), 0);
  const incomplete = series.filter(({ from }) => from.length < fullest);
  const overlap = (a: BinnedSeries, b: BinnedSeries): boolean =>
    a.from.some((from, i) => b.from.some((other, k) => from < b.to[k] && other < a.to[i]));
  for (const a of incomplete.length <= MOST_INCOMPLETE ? incomplete : []) {
    const b = incomplete.find((b) =>
      b.group !== a.group && b.period === a.period && a.from.length + b.from.length === fullest && !overlap(a, b)
    );
    if (b) {
      return [
        `"${a.group}" and "${b.group}" each have the bins that the other lacks. If they are one, give them one name.`,
      ];
    }
  }
  return [];
}
