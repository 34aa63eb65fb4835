/** Axes whose numbers count months or days. */
import { inherit } from "../../base/caveats.ts";
import { convertTime, type DateUnit, formatEdge } from "../../math/calendar.ts";
import { Figure } from "../figure.ts";

/** More labels than this would touch in a narrow panel. */
const MOST_TICKS = 5;
const STEPS: Record<DateUnit, number[]> = {
  days: [1, 2, 7, 14],
  months: [1, 2, 3, 6, 12, 24, 60, 120, 240, 600, 1200],
};
const NAMES: Record<string, string> = {
  "1 days": "day",
  "7 days": "week",
  "1 months": "month",
  "3 months": "quarter",
  "12 months": "year",
};

/** What follows "per" in the title of an axis of amounts. */
export function binLabel(width: number, unit?: DateUnit): string {
  const size = Number(width.toPrecision(6));
  return unit ? NAMES[`${size} ${unit}`] ?? `${size} ${unit}` : `bin of width ${size}`;
}

/** The figure with round dates along its horizontal axis. */
export function withDateTicks(figure: Figure, ends: [number, number], unit: DateUnit): Figure {
  const [first, last] = ends.map((end) => convertTime(end, unit, "days"));
  const counted = last - first > MOST_TICKS * STEPS.days.at(-1)! ? "months" : "days";
  const [low, high] = ends.map((end) => convertTime(end, unit, counted));
  const step = STEPS[counted].find((own) => high - low <= MOST_TICKS * own) ?? STEPS[counted].at(-1)!;
  // Steps of years are counted from 2000, so that they fall on round ones.
  const origin = convertTime(2000, "years", counted);
  const ticks: number[] = [];
  for (let tick = origin + step * Math.ceil((low - origin) / step); tick <= high; tick += step) ticks.push(tick);
  const shown = counted === "days" ? "YYYY-MM-DD" : step < 12 ? "YYYY-MM" : "YYYY";
  const spec = figure.toJSON();
  const layout = spec.layout as Record<string, object>;
  layout.xaxis = {
    ...layout.xaxis,
    tickmode: "array",
    tickvals: ticks.map((tick) => convertTime(tick, counted, unit)),
    ticktext: ticks.map((tick) => formatEdge(tick, counted).slice(0, shown.length)),
  };
  return inherit(new Figure(spec), figure);
}
