import { InputError } from "../../base/errors.ts";
import { sum } from "../../math/statistics.ts";
import { isNumber } from "../text/cells.ts";
import type { Frame } from "../table/frame.ts";
import { counted, isTotal, quoted } from "../text/words.ts";
import { type Axis, findAxis } from "./axis.ts";
import { type BinnedSeries, BinnedTable } from "./binned_table.ts";
import { chooseGroups, type Dimension, filledDown, type Keys, pairErrorRows, sections, select } from "./groups.ts";
import type { ReadBinsOptions } from "./options.ts";
import { stackPanels } from "./panels.ts";
import { chooseValues, findErrors, isIdentifier, isMean, readErrors, VALUE } from "./roles.ts";
import { type Measure, SeriesBuilder } from "./series.ts";

/** Finds the bins, the values and the series in a table. */
export function interpret(table: Frame, options: ReadBinsOptions): BinnedTable {
  const axis = findAxis(stackPanels(table), options);
  const { frame, labels } = axis;
  const keys: Keys = axis.spans?.map((span) => span && { low: span.from, high: span.to }) ??
    labels.map((label) => axis.scale!.written.get(label));

  const exposure = options.exposure === undefined ? undefined : frame.find(options.exposure, "`exposure`");
  const { measures, dimensions } = divideColumns(axis, keys, options);
  const paired = pairErrorRows(dimensions, labels);
  const errorColumn = [options.error, options.margin].find((name) => name !== undefined && name !== "none");
  const spare = (j: number): boolean =>
    j !== exposure &&
    (errorColumn === undefined || options.value !== undefined || j !== frame.find(errorColumn, "`error`"));
  const chosen = chooseValues(frame, measures.filter(spare), options);
  if (chosen.some((j) => axis.columns.includes(j) || (axis.measures && !measures.includes(j)))) {
    throw new InputError(
      `${frame.origin.name}: "${frame.names[chosen[0]]}" does not hold a value for each bin. ` +
        `Give \`value\` one of: ${quoted(measures.map((j) => frame.names[j]))}.`,
    );
  }
  const labelling = dimensions.filter(({ column }) =>
    column === undefined || (!chosen.includes(column) && column !== exposure)
  );
  const rows = select(frame, labelling, [...labels.keys()].filter((i) => !paired?.isError[i]), options);
  const by = chooseGroups(frame, { dimensions: labelling, keys, rows, repeatsAllowed: !!axis.spans }, options);
  const groups = groupRows(axis, by, rows, options);

  const binned = rows.filter((i) => keys[i]);
  const builder = new SeriesBuilder(axis, options);
  const exposures = exposure === undefined ? undefined : frame.numbers(exposure, binned);
  const series = chosen.flatMap((column) => {
    const values = frame.numbers(
      column,
      rows.filter((i) => keys[i] || (isTotal(labels[i]) && isNumber(frame.rows[i][column]))),
    );
    const measure: Measure = { column, values, exposure: exposures };
    measure.errors = findErrors(frame, {
      value: column,
      measures: measures.filter((j) => j !== exposure),
      rows: binned,
    }, options);
    if (paired && !measure.errors && options.error !== "none") {
      frame.note('The values are uncertain, with errors in rows of their own (`error: "none"` ignores them).');
      const errorRows = binned.flatMap((i) => paired.errorRow.get(i) ?? []);
      const sd = readErrors(frame, column, errorRows, { kind: paired.kind, level: options.marginLevel });
      measure.errors = { sd: values.map((_, i) => sd[paired.errorRow.get(i) ?? -1] ?? NaN) };
    }
    return [...groups].flatMap(([group, members]) => {
      const name = chosen.length > 1 ? [group, frame.names[column]].filter(Boolean).join(" / ") : group;
      return builder.build(members, measure, name) ?? [];
    });
  });

  const valueName = chosen.length > 1 ? "value" : frame.names[chosen[0]];
  if (!series.length) {
    throw new InputError(
      `${frame.place(rows[0] ?? 0)}: no bin has a value in "${valueName}". Fill them in, or choose another \`value\`.`,
    );
  }
  const dates = axis.dates ?? axis.scale?.dates;
  const { notes } = frame.origin;
  if (chosen.length === 1 && (!axis.measures || measures.length > 1)) {
    notes.push(`The values are in "${valueName}"${measures.length > 1 ? " (`value`)" : ""}.`);
  }
  if (exposure !== undefined) notes.push(`The exposures are in "${frame.names[exposure]}".`);
  if (by.length && options.by === undefined) {
    notes.push(`Took ${quoted(by.map(({ name }) => name))} to name the series (\`by\`, \`where\`).`);
  }
  const isShares = ({ values }: BinnedSeries): boolean =>
    Math.abs(sum(values) - 100) < 1 && !values.every(Number.isInteger);
  if (series.filter(isShares).length > series.length / 2 && !notes.some((note) => note.includes("percentages"))) {
    notes.push("The values add up to 100, so they seem to be percentages.");
  }
  notes.push(...builder.notes(), summary(series, dates?.format));
  const kind = chosen.every((j) => isMean(frame.names[j])) ? "mean" : undefined;
  return new BinnedTable({ series, notes, axis: axis.name, valueName, kind, dates });
}

/** Divides the other columns into those that measure something and those that may tell series apart. */
function divideColumns(
  { frame, columns, labels, scale, measures: across }: Axis,
  keys: Keys,
  { by }: ReadBinsOptions,
): { measures: number[]; dimensions: Dimension[] } {
  const binned = [...keys.keys()].filter((i) => keys[i]);
  const bins = new Set(binned.map((i) => labels[i])).size;
  // A column of whole numbers names series if each of its values has every bin about as often as the others do.
  const isCrossed = (j: number): boolean => {
    const tally = new Map<unknown, number>();
    for (const i of binned) tally.set(frame.rows[i][j], (tally.get(frame.rows[i][j]) ?? 0) + 1);
    const whole = [...tally].every(([cell, count]) => /^\d+$/.test(String(cell)) && count % bins === 0);
    const pairs = (): number => new Set(binned.map((i) => `${frame.rows[i][j]} ${labels[i]}`)).size;
    return tally.size > 1 && !VALUE.has(frame.names[j].toLowerCase()) && whole && pairs() === tally.size * bins;
  };
  const others = [...frame.names.keys()].filter((j) => !columns.includes(j) && !across?.includes(j));
  const numeric = others.filter((j) => frame.isNumeric(j));
  let codes = numeric.filter((j) =>
    isIdentifier(frame, j) || (across ? j === 0 && !isTotal(frame.names[j]) : bins > 1 && isCrossed(j)) ||
    [by].flat().includes(frame.names[j])
  );
  if (!across && codes.length === numeric.length) codes = codes.slice(0, -1);
  const texts = others.filter((j) => !numeric.includes(j) && !/flag|status|note|comment|symbol/i.test(frame.names[j]));
  // Names are preferred to codes.
  const coded = (j: number): number => +/\d/.test(String(frame.rows[binned[0]]?.[j]));
  const dimensions: Dimension[] = [...texts.sort((a, b) => coded(a) - coded(b)), ...codes].map((column) => ({
    name: frame.names[column],
    values: filledDown(frame.texts(column)),
    column,
  }));
  if (scale) dimensions.push(...sections(labels, keys));
  if (scale && !across) {
    dimensions.push({
      name: "label",
      values: labels.map((label) => scale.written.get(label)?.rest ?? ""),
    });
  }
  if (across) dimensions.push({ name: "row", values: frame.lines.map((line) => `row ${line}`) });
  return { measures: across ?? numeric.filter((j) => !codes.includes(j)), dimensions };
}

function groupRows(
  { frame, measures }: Axis,
  by: Dimension[],
  rows: number[],
  options: ReadBinsOptions,
): Map<string | undefined, number[]> {
  if (!by.length) return new Map([[undefined, rows]]);
  const groups = new Map<string | undefined, number[]>();
  for (const i of rows) {
    const name = by.map(({ values }) => values[i]).join(" / ");
    if (groups.has(name)) groups.get(name)!.push(i);
    else groups.set(name, [i]);
  }
  // With bins across, a table's total row would otherwise pass for one more series.
  const totals = [...groups.keys()].filter((name) => isTotal(name!));
  if (measures && totals.length === 1 && groups.size > 1 && options.where === undefined) {
    frame.note(`Set aside "${totals[0]}" as a total; \`where: "${by[0].name}=${totals[0]}"\` reads it.`);
    groups.delete(totals[0]);
  }
  return groups;
}

function summary(series: BinnedSeries[], format: (edge: number) => string = String): string {
  const { from, to } = series[0];
  const same = series.every((other) => other.from.length === from.length && other.from[0] === from[0]);
  const end = to.reduce((a, b) => Math.max(a, b));
  const reach = end === Infinity ? `with the last open from ${format(from.at(-1)!)}` : `up to ${format(end)}`;
  const bins = `${counted(from.length, "bin")} from ${format(from[0])}, ${reach}`;
  return series.length === 1
    ? `Found ${bins}.`
    : `Found ${counted(series.length, "series")}, ${same ? "each" : "the first"} of ${bins}.`;
}
