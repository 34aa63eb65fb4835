/** Chooses how an axis is labelled, and foresees the room that the labels take. */
import { type Axis, extent, type Trace } from "../spec.ts";
import { LEADING, type Type } from "./type.ts";

/** An axis's settings for its labels, with their depth across the axis and their overhang past its end. */
export interface Ticks {
  settings: Axis;
  depth: number;
  overhang: number;
}

/** What stands on an axis. */
export interface Content {
  low: number;
  high: number;
  categories: readonly string[];
}

/** The range or the categories of an axis. The ends of a log axis are exponents. */
export function contentOf(axis: Axis, traces: readonly Trace[], side: "x" | "y"): Content {
  const places = traces.flatMap((trace) => trace[side] ?? []);
  const names = places.filter((place): place is string => typeof place === "string" && !/^\d{4}-\d\d/.test(place));
  const scaled = axis.type === "log" ? places.filter((x) => Number(x) > 0).map((x) => Math.log10(Number(x))) : places;
  const [low, high] = extent(
    axis.range ?? (axis.rangemode === "tozero" && axis.type !== "log" ? [0, ...scaled] : scaled),
  );
  const categories = axis.categoryarray ?? [...new Set(names)];
  return low > high ? { low: 0, high: 1, categories } : { low, high, categories };
}

/** The widest label that plotly may put on a linear scale, and the settings that make it so. */
export function numberLabels(low: number, high: number, type: Type): { settings: Axis; width: number } {
  const largest = Math.max(Math.abs(low), Math.abs(high)) || 1;
  const step = 10 ** Math.floor(Math.log10((high - low || largest) / 5));
  const plain = largest >= 1e-3 && largest < 1e7;
  const unit = plain ? 1 : 10 ** Math.floor(Math.log10(largest));
  const decimals = Math.min(Math.max(Math.round(-Math.log10(step / unit)), 0), 15);
  const figures = (1.1 * largest / unit)
    .toLocaleString("en", { minimumFractionDigits: decimals, maximumFractionDigits: decimals });
  // Plotly pads the range, which can bring in a tick below zero.
  const sign = low !== 0 && low < 0.05 * (high - low) ? "−" : "";
  const label = `${sign}${figures}${plain ? "" : "×10−8"}`;
  return { settings: plain ? { exponentformat: "none" } : { exponentformat: "power" }, width: type.width(label) };
}

/** The most ticks to ask for, if `fit` labels fit. Plotly rounds the step up to 1, 2 or 5 times a power of ten. */
function tickCount(span: number, fit: number, most: number): number {
  for (let count = most; count > 2; count--) {
    const rough = span / count, power = 10 ** Math.floor(Math.log10(rough));
    const step = power * ([2, 5].find((factor) => factor * power > rough) ?? 10);
    if (1.1 * span / step <= fit) return count;
  }
  return span > 0 ? 2 : 4;
}

function logTicks({ low, high }: Content, length: number, type: Type, across: boolean): Ticks {
  const plain = low >= -4.5 && high <= 6.5;
  const label = (exponent: number): string => (10 ** exponent).toLocaleString("en", { maximumFractionDigits: 6 });
  const ends = high - low < 0.7 ? numberLabels(10 ** low, 10 ** high, type).width : 0;
  const width = plain
    ? Math.max(ends, type.width(label(Math.floor(low))), type.width(label(Math.floor(high + 0.1))))
    : Math.max(ends, 1.25 * type.width("10−8"));
  const needed = across ? width + 8 : (plain ? 1.6 : 2.4) * type.size, decade = length / (1.1 * (high - low));
  // 1, 2 and 5 lie at least 0.3 of a decade apart.
  const dense = 0.3 * decade >= needed && (plain || high - low < 2);
  const dtick = high - low < 0.7 ? undefined : dense ? "D2" : Math.ceil(needed / decade);
  const settings = { dtick, nticks: 5, tickangle: 0, ...(plain ? { tickformat: ",~r" } : { exponentformat: "power" }) };
  return { settings, depth: across ? 1.5 * type.size : width, overhang: across ? width / 2 : 0 };
}

function categoryTicks(names: readonly string[], length: number, type: Type, room: number, across: boolean): Ticks {
  const slot = length / names.length, line = LEADING * type.size;
  const wrapped = (room: number): Omit<Ticks, "depth" | "overhang"> & { width: number; height: number } => {
    const blocks = names.map((name) => type.wrap(name, room));
    const changed = blocks.some(({ text }, i) => text !== names[i]);
    return {
      settings: changed ? { tickvals: names, ticktext: blocks.map(({ text }) => text) } : {},
      width: extent(blocks.map(({ width }) => width))[1],
      height: extent(blocks.map(({ height }) => height))[1],
    };
  };
  if (across && names.every((name) => name.split(" ").every((word) => type.width(word) <= slot - 5))) {
    const level = wrapped(slot - 5);
    if (level.height <= 3 * line) {
      return { settings: { ...level.settings, tickangle: 0 }, depth: level.height, overhang: 0 };
    }
  }
  const folded = wrapped(room);
  const { settings, width } = folded.height <= slot ? folded : wrapped(Infinity);
  const every = { ...settings, dtick: Math.ceil(type.size / slot) };
  return { settings: across ? { ...every, tickangle: -90 } : every, depth: Math.min(width, 1.5 * room), overhang: 0 };
}

/** The labels of an axis that is `length` pixels long. `room` is the depth past which names are wrapped. */
export function ticksOf(
  axis: Axis,
  content: Content,
  { length, type, room, across }: { length: number; type: Type; room: number; across: boolean },
): Ticks {
  if (axis.visible === false) return { settings: {}, depth: 0, overhang: 0 };
  if (content.categories.length) return categoryTicks(content.categories, length, type, room, across);
  if (axis.type === "log") return logTicks(content, length, type, across);
  const { settings, width } = numberLabels(content.low, content.high, type);
  const nticks = tickCount(content.high - content.low, length / (across ? width + 8 : 2 * type.size), across ? 10 : 8);
  return {
    settings: { ...settings, nticks, tickangle: 0 },
    depth: across ? LEADING * type.size : width,
    overhang: across ? width / 2 : 0,
  };
}
