import { InputError, show } from "../../base/errors.ts";
import type { Frame } from "../table/frame.ts";
import { matching, partsOf } from "../text/lookup.ts";
import { fold, quoted } from "../text/words.ts";
import type { ReadBinsOptions } from "./options.ts";
import { errorRole, subjectOf } from "./roles.ts";

/** Something that may tell series apart: a column, the headings between rows, or other words in the labels. */
export interface Dimension {
  name: string;
  /** One for each row of the table. */
  values: string[];
  column?: number;
}

/** The bin of each row as written, or undefined for a row that is no bin. */
export type Keys = readonly ({ low: number; high: number } | undefined)[];

/** Repeats a label down the blanks under it, as printed tables leave them. */
export function filledDown(texts: string[]): string[] {
  let last = "";
  return texts.map((text) => last = text || last);
}

/** The headings that stand between the bins of one column, nearest first: "Men", then the region above that. */
export function sections(labels: readonly string[], keys: Keys): Dimension[] {
  let path: string[] = [];
  let run: string[] = [];
  const paths = labels.map((label, i) => {
    if (!keys[i]) run.unshift(label.replace(/^\0|:$/g, ""));
    else if (run.length) [path, run] = [[...run.filter(Boolean), ...path.slice(run.length)].slice(0, 3), []];
    return path;
  });
  return [0, 1, 2].map((level) => ({
    name: level ? `section ${level + 1}` : "section",
    values: paths.map((path) => path[level] ?? ""),
  }))
    .filter(({ values }) => values.every((value, i) => value || !keys[i]));
}

/** Finds rows that hold the errors of others, as in "Ohio!!Margin of Error", and takes those words off the labels. */
export function pairErrorRows(
  dimensions: Dimension[],
  labels: readonly string[],
): { kind: "margin" | "error"; errorRow: Map<number, number>; isError: boolean[] } | undefined {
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
function dimensionNamed(frame: Frame, dimensions: Dimension[], name: string | number, flag: string): Dimension {
  const own = dimensions.find((d) => d.column === undefined && d.name === name && !frame.names.includes(d.name));
  if (own) return own;
  const column = frame.find(name, flag);
  return dimensions.find((d) => d.column === column) ??
    { name: frame.names[column], values: frame.texts(column), column };
}

/** The `where` option as lists of values by column. */
export function filtersOf(where: ReadBinsOptions["where"] = []): Map<string, string[]> {
  const filters = new Map<string, string[]>();
  const pairs = typeof where === "string" || Array.isArray(where)
    ? [where].flat().map((pair) => {
      const match = /^([^=]+)==?(.*)$/s.exec(String(pair));
      if (!match) throw new InputError(`\`where\` is ${show(pair)}. Give a column and a value, such as sex=F.`);
      return [match[1].trim(), match[2]];
    })
    : Object.entries(where ?? {});
  for (const [name, values] of pairs) filters.set(name, [...filters.get(name) ?? [], ...[values].flat().map(String)]);
  return filters;
}

/** The rows that pass the `where` option. */
export function select(frame: Frame, dimensions: Dimension[], rows: number[], { where }: ReadBinsOptions): number[] {
  for (const [name, wanted] of filtersOf(where)) {
    const { values, name: column } = dimensionNamed(frame, dimensions, name, "`where`");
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
    frame.note(`Kept the rows where "${column}" is ${quoted(kept, 6)}.`);
    rows = rows.filter((i) => kept.has(values[i]));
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
 * `dimensions` are in order of preference.
 */
export function chooseGroups(
  frame: Frame,
  { dimensions, keys, rows, repeatsAllowed }: {
    dimensions: Dimension[];
    keys: Keys;
    rows: number[];
    repeatsAllowed: boolean;
  },
  { by }: ReadBinsOptions,
): Dimension[] {
  const names = [by ?? []].flat().flatMap((name) =>
    matching(frame.names, name).length ? [name] : String(name).split(",")
  );
  const asked = names.map((name) => dimensionNamed(frame, dimensions, name, "`by`"));
  const binned = rows.filter((i) => keys[i]);
  const columnOf = ({ values }: Dimension): string[] => binned.map((i) => values[i]);
  let groups = { ids: binned.map(() => 0), count: 1 };
  let cells = refine(refine(groups.ids, binned.map((i) => keys[i]!.low)).ids, binned.map((i) => keys[i]!.high));
  const take = (dimension: Dimension): void => {
    [groups, cells] = [refine(groups.ids, columnOf(dimension)), refine(cells.ids, columnOf(dimension))];
  };
  asked.forEach(take);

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
    if (dimension.column === undefined || added.includes(dimension)) return false;
    const { ids, count } = refine(groups.ids, columnOf(dimension));
    const started = new Set(ids.filter((_, k) => keys[binned[k]]!.low <= bottom));
    return count > groups.count && count <= binned.length / 2 && started.size === count && !repeatsAllowed;
  });
  return [...added, ...restarts ? [restarts] : []].sort((a, b) =>
    (a.column ?? Infinity) - (b.column ?? Infinity) || b.name.localeCompare(a.name)
  );
}
