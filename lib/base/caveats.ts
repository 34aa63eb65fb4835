/**
 * A caveat is a warning that goes wherever the numbers go. Whatever is computed from a source takes the source's caveats
 * with `inherit`, and shows them with `withCaveats`. They belong to objects, arrays of values among them, so they also
 * pass through `fit(prior, release.measurements, release.values)`.
 */
import type { TableData } from "./tabular.ts";

/** Each caveat's label, for a cell, and its sentence, for a note. Files store both, so neither may change. */
export const CAVEATS = {
  "not private": "NOT PRIVATE: the noise came from a seed, and anyone who has the seed can remove it.",
} as const;

export type Caveat = keyof typeof CAVEATS;

/** CSV has no notes, so a table repeats its caveats in every row of this column. */
export const CAVEAT_COLUMN = "warning";

const ALL = Object.keys(CAVEATS) as Caveat[];
const carried = new WeakMap<object, readonly Caveat[]>();

function isObject(value: unknown): value is object {
  return typeof value === "object" && value !== null;
}

/** An object and its fields. A list of numbers may be long, and is not looked into. */
function withFields(source: unknown): object[] {
  if (!isObject(source)) return [];
  if (ArrayBuffer.isView(source) || (Array.isArray(source) && !isObject(source[0]))) return [source];
  return [source, ...Object.values(source).filter(isObject)];
}

/** The caveats that any of the sources carries, itself or in one of its fields. */
export function caveatsOf(...sources: unknown[]): Caveat[] {
  const found = new Set(sources.flatMap(withFields).flatMap((part) => carried.get(part) ?? []));
  return ALL.filter((caveat) => found.has(caveat));
}

/** Adds caveats to a result, and to the `Float64Array`s among its fields, which must be its own. Returns the result. */
export function mark<Result extends object>(result: Result, caveats: readonly Caveat[]): Result {
  if (caveats.length === 0) return result;
  const parts = withFields(result).filter((part) => part === result || part instanceof Float64Array);
  for (const part of parts) carried.set(part, [...new Set([...carried.get(part) ?? [], ...caveats])]);
  return result;
}

/** Gives a result the caveats of what it was computed from. Returns the result. */
export function inherit<Result extends object>(result: Result, ...sources: unknown[]): Result {
  return mark(result, caveatsOf(...sources));
}

/** The sentences that state the caveats of the sources. */
export function caveatNotes(...sources: unknown[]): string[] {
  return caveatsOf(...sources).map((caveat) => CAVEATS[caveat]);
}

/** The caveats that stored texts state: the cells of a table's column of warnings, or a saved result's notes. */
export function caveatsIn(texts: readonly string[]): Caveat[] {
  const states = (text: string, caveat: Caveat): boolean =>
    text.startsWith(CAVEATS[caveat]) || text.split("; ").includes(caveat);
  return ALL.filter((caveat) => texts.some((text) => states(text, caveat)));
}

/** A table that shows these caveats once: in its first notes, and in its last column. */
export function withCaveats(data: TableData, caveats: readonly Caveat[]): TableData {
  if (caveats.length === 0) return data;
  const notes = data.notes ?? [];
  const unsaid = caveats.filter((caveat) => !caveatsIn(notes).includes(caveat));
  const isKept = (_: unknown, j: number): boolean => data.columns[j] !== CAVEAT_COLUMN;
  const label = caveats.join("; ");
  return {
    ...data,
    columns: [...data.columns.filter(isKept), CAVEAT_COLUMN],
    rows: data.rows.map((row) => [...row.filter(isKept), label]),
    notes: [...unsaid.map((caveat) => CAVEATS[caveat]), ...notes],
  };
}
