import { isList } from "../base/checks.ts";
import { InputError, show } from "../base/errors.ts";

/** A figure as plain data: plotly's `data` and `layout`, and the text that is fitted around them at each size. */
export interface FigureSpec {
  data: readonly object[];
  layout?: object;
  /** Plain text above the figure. */
  title?: string;
  /** Plain text under the figure: warnings and credits. */
  notes?: readonly string[];
}

/** Any of plotly's nested settings. */
export type Attributes = Record<string, unknown>;

/** The parts of a plotly trace that this folder reads. */
export interface Trace extends Attributes {
  type?: string;
  name?: string;
  mode?: string;
  x?: readonly (number | string | null)[];
  y?: readonly (number | string | null)[];
  xaxis?: string;
  yaxis?: string;
  showlegend?: boolean;
  marker?: Attributes;
  meta?: TraceMeta;
}

/** What `chart` remembers about a trace, so that `panels` can colour it afresh and merge the legends. */
export interface TraceMeta {
  /** The name of the layer. */
  series?: string;
  /** The layer's colour, as "r,g,b". */
  rgb?: string;
  /** True if the colour was not asked for, and so may change. */
  automatic?: boolean;
  /** The legend entry, if the trace has one. */
  label?: string;
  /** True for invisible points that are there only for the mouse. */
  hoverOnly?: boolean;
}

/** The parts of a plotly axis that this folder reads. */
export interface Axis extends Attributes {
  title?: { text?: string; standoff?: number };
  type?: string;
  range?: readonly number[];
  visible?: boolean;
  scaleanchor?: string;
  categoryarray?: readonly string[];
}

/** The parts of a plotly layout that this folder reads. */
export interface Layout extends Attributes {
  width?: number;
  height?: number;
  annotations?: readonly Attributes[];
  /** Set by `chart` and `panels`: a title for each pair of axes. Such figures are laid out afresh at each size. */
  meta?: { panels?: readonly string[]; columns?: number };
}

/** A spec that has been checked and copied. */
export interface Spec extends FigureSpec {
  data: readonly Trace[];
  layout: Layout;
}

/** What plotly appends to the names of a panel's axes: x, x2, x3… */
export function suffix(panel: number): string {
  return panel === 0 ? "" : String(panel + 1);
}

/** Returns `value` if it is text. */
export function text(value: unknown, name: string): string {
  if (typeof value === "string") return value;
  throw new InputError(`${name} is ${show(value)}. Give text.`);
}

/** Returns `value` if it is an array. */
export function list<T>(value: readonly T[], name: string, of: string): readonly T[] {
  if (Array.isArray(value)) return value;
  throw new InputError(`${name} is ${show(value)}. Give an array of ${of}.`);
}

/** The checked title and notes of a figure or table, without the keys that are absent. */
export function captions({ title, notes }: Pick<FigureSpec, "title" | "notes">): Pick<FigureSpec, "title" | "notes"> {
  const lines = list(notes ?? [], "notes", "sentences").map((note, i) => text(note, `notes[${i}]`));
  return { ...(title === undefined ? {} : { title: text(title, "title") }), ...(lines.length ? { notes: lines } : {}) };
}

/** A deep copy that survives JSON unchanged. JSON would turn NaN into a gap without a word, so it is refused. */
export function plainCopy<T>(value: T, name: string): T {
  if (value === null || typeof value === "string" || typeof value === "boolean" || Number.isFinite(value)) return value;
  if (value instanceof Date) return value.toJSON() as T;
  if (isList(value)) {
    return Array.from(value, (item, i) => Number.isFinite(item) ? item : plainCopy(item, `${name}[${i}]`)) as T;
  }
  if (typeof value !== "object") {
    throw new InputError(`${name} is ${show(value)}, which cannot be drawn. Give a finite number, or null for a gap.`);
  }
  const entries = Object.entries(value).filter(([, item]) => item !== undefined);
  return Object.fromEntries(entries.map(([key, item]) => [key, plainCopy(item, `${name}.${key}`)])) as T;
}

/** The least and greatest of the numbers among some values; [∞, −∞] if there are none. */
export function extent(values: Iterable<unknown>): [number, number] {
  let low = Infinity, high = -Infinity;
  for (const value of values) {
    if (typeof value !== "number") continue;
    if (value < low) low = value;
    if (value > high) high = value;
  }
  return [low, high];
}
