/** Dates on the number line, which counts months or days from 1 January 1970. */

export type DateUnit = "months" | "days";
/** Plain years, such as 2019 and 2019.25, count from the year 0. */
export type TimeUnit = DateUnit | "years";

const DAY = 86_400_000;

/** The mean length of a Gregorian year in each unit. */
export const YEAR: Record<TimeUnit, number> = { years: 1, months: 12, days: 365.2425 };

/** Plain numbers in this range may be years. */
export const YEARS = { first: 1700, last: 2200 };

/** The number of a day, from 1 January 1970. */
export function dayOf(year: number, month: number, day = 1): number {
  return Date.UTC(year, month - 1, day) / DAY;
}

/** The year, month and day of a day's number. */
export function partsOfDay(day: number): [number, number, number] {
  const date = new Date(day * DAY);
  return [date.getUTCFullYear(), date.getUTCMonth() + 1, date.getUTCDate()];
}

/** Days as months, with a fraction inside a month. */
export function toMonths(day: number): number {
  if (!Number.isFinite(day)) return day;
  const [year, month, date] = partsOfDay(day);
  return (year - 1970) * 12 + month - 1 +
    (date - 1 + day - Math.floor(day)) / (dayOf(year, month + 1) - dayOf(year, month));
}

/** Months as days. */
export function toDays(months: number): number {
  if (!Number.isFinite(months)) return months;
  const whole = Math.floor(months);
  const start = dayOf(1970, whole + 1);
  return start + (months - whole) * (dayOf(1970, whole + 2) - start);
}

/** Decimal years are printed to as few as two places, so one this near to a month's start, in months, is that start. */
const ROUNDING = 0.07;

function monthsOfYears(years: number): number {
  const months = 12 * (years - 1970);
  return Math.abs(months - Math.round(months)) < ROUNDING ? Math.round(months) : months;
}

/** The same moment in another unit. */
export function convertTime(moment: number, from: TimeUnit, to: TimeUnit): number {
  if (from === to) return moment;
  const months = from === "years" ? monthsOfYears(moment) : from === "days" ? toMonths(moment) : moment;
  return to === "years" ? 1970 + months / 12 : to === "days" ? toDays(months) : months;
}

/** An edge as an ISO date, or as a number if there is no unit or no such date. */
export function formatEdge(edge: number, unit?: DateUnit): string {
  const date = unit && new Date(Math.floor(convertTime(edge, unit, "days") + 1e-6) * DAY);
  return date && !Number.isNaN(date.getTime()) ? date.toISOString().split("T")[0] : String(edge);
}
