import { InputError } from "../../base/errors.ts";
import { groupBy } from "../../base/lists.ts";
import { sum } from "../../math/statistics.ts";
import type { Frame } from "../table/frame.ts";
import { matching, partsOf } from "../text/lookup.ts";
import { fold, quoted } from "../text/words.ts";
import type { Dimension } from "./dimensions.ts";
import { filtersOf, type ReadBinsOptions } from "./options.ts";
import { errorRole, subjectOf } from "./roles.ts";
import type { Body } from "./subtotals.ts";

/** Rows that hold the errors of others. */
export interface ErrorRows {
  kind: "margin" | "error";
  /** For each row of values, the row of its errors. */
  errorRow: Map<number, number>;
  isError: boolean[];
}

/** Blocks whose sums differ by more than this share do not count the same things. */
const SAME_SUM = 0.001;

/** Finds rows that hold the errors of others, as in "Ohio!!Margin of Error", and takes those words off the labels. */
export function pairErrorRows(
  dimensions: Dimension[],
  labels: readonly string[],
): ErrorRows | undefined {
  for (const dimension of dimensions) {
    const levels = [...new Set(dimension.values)];
    if (dimension.column === undefined || !levels.some((level) => /margin|moe|standard|std/i.test(level))) continue;
    const roles = new Map(levels.map((level) => [level, errorRole(level)]));
    const subjects = new Map(levels.map((level) => [level, roles.get(level)?.of ?? subjectOf(level)]));
    const plain = levels.filter((level) => !roles.get(level));
    const known = new Map(plain.map((level) => [subjects.get(level)!, level]));
    // Beside one other level, such as "Number", a bare "Standard error" can only be its error.
    if (plain.length === 1) known.set("", plain[0]);
    const errors = levels.filter((level) => roles.get(level) && known.has(subjects.get(level)!));
    if (!errors.length) continue;
    const owner = new Map(errors.map((level) => [level, known.get(subjects.get(level)!)!]));
    const isError = dimension.values.map((level) => owner.has(level));
    const short = new Map(levels.map((level) => [level, withoutEstimate(owner.get(level) ?? level)]));
    dimension.values = dimension.values.map((level) => short.get(level)!);
    const keyOf = (i: number): string =>
      [labels[i], ...dimensions.filter((d) => d.column !== undefined).map((d) => d.values[i])].join("\0");
    const found = new Map(labels.flatMap((_, i) => isError[i] ? [[keyOf(i), i]] : []));
    const errorRow = new Map(
      labels.flatMap((_, i) => !isError[i] && found.has(keyOf(i)) ? [[i, found.get(keyOf(i))!]] : []),
    );
    return { kind: roles.get(errors[0])!.kind, errorRow, isError };
  }
}

function withoutEstimate(label: string): string {
  return partsOf(label).filter((part) => fold(part) !== "estimate").join(" / ") || label;
}

/** The dimension that a user names, which may be any column. */
export function dimensionNamed(frame: Frame, dimensions: Dimension[], name: string | number, flag: string): Dimension {
  const own = dimensions.find((d) => d.column === undefined && d.name === name && !frame.names.includes(d.name));
  if (own) return own;
  const column = frame.find(name, flag);
  return dimensions.find((d) => d.column === column) ??
    { name: frame.names[column], values: frame.texts(column), column };
}

/** The rows that pass the `where` option. */
export function select(frame: Frame, dimensions: Dimension[], rows: number[], { where }: ReadBinsOptions): number[] {
  for (const [name, wanted] of filtersOf(where)) {
    const { values, name: column } = dimensionNamed(frame, dimensions, name.replace(/ ?!$/, ""), "`where`");
    const keeps = !name.endsWith("!");
    const levels = [...new Set(rows.map((i) => values[i]))];
    const kept = new Set(wanted.flatMap((value) => {
      const sought = levels.includes(value) ? value : withoutEstimate(value);
      const found = matching(levels, sought).map((k) => levels[k]);
      // A short code is no abbreviation: "M" must not find "Montenegro".
      const sure = found.filter((level) =>
        partsOf(fold(level)).join(" / ").split(" / ").includes(fold(sought)) || fold(level) === fold(sought)
      );
      if (sure.length) return sure;
      if (found.length === 1 && sought.length > 2) return found;
      const cause = found.length > 1 ? "several values that match" : "no value";
      throw new InputError(
        `${frame.origin.name}: "${column}" has ${cause} "${value}". Give \`where\` one of: ${
          quoted(found.length > 1 ? found : levels, 20)
        }.`,
      );
    }));
    frame.note(`${keeps ? "Kept" : "Left out"} the rows where "${column}" is ${quoted(kept, 6)}.`);
    rows = rows.filter((i) => kept.has(values[i]) === keeps);
  }
  return rows;
}

/** Numbers the distinct pairs of an id and a value. */
function refine(ids: number[], values: readonly unknown[]): { ids: number[]; count: number } {
  const [levels, pairs] = [new Map<unknown, number>(), new Map<number, number>()];
  const code = <T>(codes: Map<T, number>, key: T): number =>
    codes.get(key) ?? (codes.set(key, codes.size), codes.size - 1);
  return { ids: ids.map((id, k) => code(pairs, id * ids.length + code(levels, values[k]))), count: pairs.size };
}

/**
 * The dimensions that name the series: those of `by`, or the fewest that keep a bin from appearing twice in a series.
 * A `period` divides the series as well, but does not name them. `dimensions` are in order of preference.
 */
export function chooseGroups(
  { frame, dimensions, keys, amounts, rows, period, repeatsAllowed }: Body & {
    rows: number[];
    period?: Dimension;
    repeatsAllowed: boolean;
  },
  { by }: ReadBinsOptions,
): Dimension[] {
  const names = [by ?? []].flat().flatMap((name) =>
    matching(frame.names, name).length ? [name] : String(name).split(",")
  );
  const asked = names.map((name) => dimensionNamed(frame, dimensions, name, "`by`")).filter(({ name }) =>
    name !== period?.name
  );
  const binned = rows.filter((i) => keys[i]);
  const columnOf = ({ values }: Dimension): string[] => binned.map((i) => values[i]);
  let groups = { ids: binned.map(() => 0), count: 1 };
  let cells = refine(refine(groups.ids, binned.map((i) => keys[i]!.low)).ids, binned.map((i) => keys[i]!.high));
  const take = (dimension: Dimension): void => {
    [groups, cells] = [refine(groups.ids, columnOf(dimension)), refine(cells.ids, columnOf(dimension))];
  };
  [...asked, ...period ? [period] : []].forEach(take);

  const added: Dimension[] = [];
  while (cells.count < binned.length) {
    const gains = dimensions.map((dimension) => {
      const values = columnOf(dimension);
      const gain = refine(cells.ids, values).count - cells.count;
      // A few summary bands may appear twice under different headings, and a label for each row makes no series.
      const enough = gain > 0 &&
        (dimension.column !== undefined || dimension.name === "row" || gain >= binned.length / 5);
      return enough && refine(groups.ids, values).count <= binned.length / 1.5 ? gain : 0;
    });
    const rowAt = dimensions.findIndex((d) => d.name === "row" && d.column === undefined);
    if (gains.some((gain, k) => gain && k !== rowAt) && rowAt >= 0) gains[rowAt] = 0;
    const best = gains.indexOf(Math.max(...gains));
    if (!gains[best]) break;
    added.push(dimensions[best]);
    take(dimensions[best]);
  }
  if (asked.length) {
    if (!added.length || repeatsAllowed) return asked;
    const [{ name, values }] = added;
    throw new InputError(
      `${frame.origin.name}: a bin appears more than once in a series, because the rows also differ in "${name}" ` +
        `(${
          quoted(new Set(binned.map((i) => values[i])), 4)
        }). Add \`by: "${name}"\`, or choose with \`where: "${name}=${values[binned[0]]}"\`.`,
    );
  }
  // Series with different bands repeat no bin, but each starts from the bottom.
  const bottom = binned.reduce((least, i) => Math.min(least, Math.max(0, keys[i]!.low)), Infinity);
  const restarts = dimensions.find((dimension) => {
    if (added.includes(dimension) || dimension.name === "row") return false;
    const { ids, count } = refine(groups.ids, columnOf(dimension));
    const started = new Set(ids.filter((_, k) => keys[binned[k]]!.low <= bottom));
    if (count === groups.count || count > binned.length / 2 || started.size < count || repeatsAllowed) return false;
    if (dimension.column !== undefined) return true;
    // Under a heading, wider bands usually sum up the same series. They are another if they come to another sum.
    const blocks = [...groupBy(binned, (_, k) => ids[k]).values()];
    const sums = blocks.map((block) => sum(block.map((i) => amounts[i] || 0)));
    const top = binned.reduce((most, i) => Math.max(most, keys[i]!.high), -Infinity);
    const isPartition = (block: number[]): boolean => {
      const bins = block.map((i) => keys[i]!).sort((a, b) => a.low - b.low);
      return bins.length > 1 && bins.at(-1)!.high === top &&
        bins.slice(1).every(({ low }, k) => low >= bins[k].high && low <= bins[k].high + 1);
    };
    return blocks.every(isPartition) && sums.some((other) => Math.abs(other - sums[0]) > SAME_SUM * Math.abs(other));
  });
  return [...added, ...restarts ? [restarts] : []].sort((a, b) =>
    (a.column ?? Infinity) - (b.column ?? Infinity) || b.name.localeCompare(a.name)
  );
}
