import { InputError } from "../../base/errors.ts";
import { dayOf, formatEdge, partsOfDay, toMonths } from "../../math/calendar.ts";
import { fold, isYear, vocabulary } from "../text/words.ts";

/** How dates lie on the number line: in whole months or days from 1 January 1970. */
export interface DateAxis {
  unit: "months" | "days";
  /** An edge as an ISO date. */
  format(edge: number): string;
  /** The edge at which a date or a period, such as "2020-03-01" or "2020-Q2", starts. */
  parse(date: string): number;
}

/** A stretch of days from 1 January 1970. `to` is exclusive. */
export interface Period {
  from: number;
  to: number;
  /** Set for a single date, which may stand for a longer period. */
  point?: boolean;
  /** Set for "Q1" or "March", which are placed in 1970. */
  yearless?: boolean;
  /** For a range of two dates, the start of the second, where the period ends if it excludes that. */
  until?: number;
}

/** Which comes first in 01/02/2020. */
export type DateOrder = "dmy" | "mdy";

/** A spreadsheet's serial number for 1 January 1970. */
export const SERIAL_1970 = 25_569;

const LOCALES = "en de fr es it pt nl pl cs sv da nb fi hu ro ru el".split(" ");
const IDLE = vocabulary("de del of st nd rd th er e ème o r г");

/** Words for a quarter of a year. */
export const QUARTER = vocabulary("q qtr quarter quartal t trim trimestre k kw kv kwartaal kvartal kwartał кв квартал");

/** Words for a month. */
export const MONTH = vocabulary("m mm month monat mois mes mese maand miesiąc měsíc månad måned месяц");

const HALF = vocabulary("h s hj half halbjahr semester semestre");
const WEEK = vocabulary("w wk week woche semaine semana");
let monthNames: Map<string, number> | undefined;

/** The month, from 1, that a folded name or abbreviation means in a main European language. */
export function monthOf(word: string): number | undefined {
  if (!monthNames) {
    monthNames = new Map([["sept", 9], ["mrz", 3], ["janner", 1], ["fev", 2]]);
    for (const month of ["long", "short"] as const) {
      for (const locale of LOCALES) {
        // With a day, the Slavic languages and Greek give another case of the name.
        for (const day of [undefined, "numeric"] as const) {
          const format = new Intl.DateTimeFormat(locale, { month, day, timeZone: "UTC" });
          for (let m = 0; m < 12; m++) {
            const name = fold(format.format(Date.UTC(2001, m))).match(/\p{L}{3,}/u)?.[0];
            if (name && !monthNames.has(name)) monthNames.set(name, m + 1);
          }
        }
      }
    }
  }
  return monthNames.get(word);
}

/** The axis in one unit. */
export function dateAxis(unit: DateAxis["unit"]): DateAxis {
  return {
    unit,
    format: (edge) => formatEdge(edge, unit),
    parse: (date) => {
      const day = /^\d{4}$/.test(date) ? dayOf(Number(date), 1) : parsePeriod(date, "dmy")?.from;
      if (day === undefined) throw new InputError(`"${date}" is not a date. Write it like 2020-03-01 or 2020-Q2.`);
      return unit === "months" ? toMonths(day) : day;
    },
  };
}

function point(year: number, month: number, day: number): Period | undefined {
  if (year < 100) year += year < 50 ? 2000 : 1900;
  const from = dayOf(year, month, day);
  return isYear(year) && month >= 1 && partsOfDay(from)[1] === month ? { from, to: from + 1, point: true } : undefined;
}

function months(year: number | undefined, index: number, length: number): Period | undefined {
  // Without a year, quarters may run on: Q5 is the first of the second year.
  if (!(index >= 1) || (index * length > 12 && (year !== undefined || length !== 3))) return undefined;
  const [from, to] = [index - 1, index].map((k) => dayOf(year ?? 1970, k * length + 1));
  return { from, to, yearless: year === undefined };
}

function single(text: string, order: DateOrder, defaultYear?: number): Period | undefined {
  const three = /^(\d{1,4})([-/.]) ?(\d\d?)\2 ?(\d{1,4})$/.exec(text);
  if (three) {
    const [a, b, c] = [three[1], three[3], three[4]].map(Number);
    if (a > 31) return point(a, b, c);
    if (three[4].length % 2) return undefined;
    return order === "dmy" || three[2] === "." ? point(c, b, a) : point(c, a, b);
  }
  const all = (text.match(/\p{L}+/gu) ?? []).filter((word) => !IDLE.has(word));
  const numbers = (text.match(/\d+/g) ?? []).map(Number);
  const roman = all.length > 1 ? all.findIndex((word) => /^(i{1,3}|iv)$/.test(word)) : -1;
  if (roman >= 0) numbers.push(["i", "ii", "iii", "iv"].indexOf(all.splice(roman, 1)[0]) + 1);
  const at = numbers.findIndex(isYear);
  const year = at < 0 ? defaultYear : numbers.splice(at, 1)[0];
  if (all.length > 1 || numbers.length > 2 || /[<>+]/.test(text)) return undefined;
  const [[word], [n, second]] = [all, numbers];
  if (!word) return /^\d{4}[-/]\d\d?$|^\d\d?[-/.]\d{4}$/.test(text) && year ? months(year, n, 1) : undefined;
  if (numbers.length === 1) {
    if (QUARTER.has(word) && (year || word[0] === "q" || word.length > 3)) return months(year, n, 3);
    if (year && HALF.has(word)) return months(year, n, 6);
    if (year && MONTH.has(word)) return months(year, n, 1);
    if (year && WEEK.has(word) && n >= 1 && n <= 53) {
      // ISO 8601: week 1 holds 4 January, and weeks start on Monday.
      const fourth = dayOf(year, 1, 4);
      // Day 4, 5 January 1970, was a Monday.
      const from = 4 + 7 * (Math.floor((fourth - 4) / 7) + n - 1);
      return { from, to: from + 7 };
    }
  }
  const month = word.length > 2 && word.length < 14 && !/^(age|total|under|over|year|jahr)/.test(word)
    ? monthOf(word)
    : undefined;
  if (!month) return undefined;
  if (!numbers.length) return months(year, month, 1);
  if (year) return numbers.length === 1 ? point(year, month, n) : undefined;
  if (numbers.length === 2) return /^\d.*\p{L}.*\d\d$/u.test(text) ? point(second, month, n) : undefined;
  return /^\p{L}+\W+\d\d$/u.test(text) ? months(n + (n < 50 ? 2000 : 1900), month, 1) : undefined;
}

/** Reads a date, a month, a quarter, a half-year, an ISO week or a range of two of them. */
export function parsePeriod(label: string, order: DateOrder): Period | undefined {
  if (label.length > 70) return undefined;
  const text = fold(label).replace(/[t ]00:00(:00(\.0+)?)?(z|\+00:?00)?/g, "").replace(/[‐-―−]/g, "-")
    .replace(/ ?(\*+|[([][a-z][)\]])$/, "").replace(/^(from|du|del|vom?n?|dal) |^\[|[)\]]$/g, "");
  const whole = single(text, order);
  if (whole) return whole;
  for (const { index, 0: joint } of text.matchAll(/ (?:to|through|until|bis|au?|al|tot|t\/m|do) |\.\.|--|[-/_,]/g)) {
    const last = single(text.slice(index + joint.length).trim(), order);
    if (!last) continue;
    const year = last.yearless ? undefined : partsOfDay(last.from)[0];
    const start = text.slice(0, index).trim();
    let first = single(start, order, year);
    if (first && year && first.from > last.from) first = single(start, order, year - 1);
    if (!first || first.point !== last.point || first.yearless !== last.yearless) continue;
    return { from: first.from, to: last.to, until: last.from, yearless: last.yearless };
  }
}
