import { InputError } from "../../base/errors.ts";
import { convertTime, type DateUnit, partsOfDay, toDays, toMonths } from "../../math/calendar.ts";
import { isYear, mentions, vocabulary } from "../text/words.ts";
import { type DateAxis, dateAxis, type DateOrder, parsePeriod, type Period, SERIAL_1970 } from "./calendar.ts";
import { parseLabel } from "./labels.ts";
import { type Context, RANK, type Scale, type Span } from "./scale.ts";

const DATE = vocabulary("date dates datum fecha data month period time monat mois yearmonth");

/** Spells out the dates that a column named for dates holds as bare numbers: 202001, 20200131 or a serial number. */
function spelt(text: string, name: string): string {
  if (!/^\d{5,8}$/.test(text) || !mentions(name, DATE)) return text;
  if (text.length > 5) {
    return text.replace(/^(\d{4})(\d\d)(\d\d)?$/, (_, y, m, d) => [y, m, d].filter(Boolean).join("-"));
  }
  return partsOfDay(Number(text) - SERIAL_1970).join("-");
}

/** Whether numbers are a spreadsheet's dates, by the sign that each falls on the first or last day of a month. */
export function areSerialDates(texts: readonly string[]): boolean {
  const bounds = (day: number): boolean => partsOfDay(day)[2] === 1 || partsOfDay(day + 1)[2] === 1;
  return texts.length > 2 && texts.every((text) => /^[2-5]\d{4}$/.test(text) && bounds(Number(text) - SERIAL_1970));
}

/** The labels that are dates. */
export interface Readings {
  periods: Map<string, Period>;
  /** Refuses if the order is in doubt, which matters only once these are known to be the bins. */
  confirm(context: Context): void;
}

/** Reads the labels that are dates, with the day and month in whichever order makes sense of them. */
export function readDates(texts: readonly string[], name: string, order?: DateOrder): Readings {
  const read = (order: DateOrder): Map<string, Period> =>
    new Map(texts.flatMap((text) => {
      const period = parsePeriod(spelt(text, name), order);
      return period ? [[text, period]] : [];
    }));
  const dmy = read(order ?? "dmy");
  if (order || !texts.some((text) => /\d[-/]\d\d?[-/]\d/.test(text))) return { periods: dmy, confirm: () => {} };
  const mdy = read("mdy");
  const differs = [...dmy].find(([text, { from, to }]) => from !== mdy.get(text)?.from || to !== mdy.get(text)?.to)
    ?.[0];
  if (dmy.size !== mdy.size || !differs) return { periods: mdy.size > dmy.size ? mdy : dmy, confirm: () => {} };
  const [dayFirst, monthFirst] = [dmy, mdy].map(isEven);
  return {
    periods: monthFirst && !dayFirst ? mdy : dmy,
    confirm: ({ place, note }) => {
      if (dayFirst === monthFirst) {
        throw new InputError(
          `${place(differs)}: "${differs}" is ambiguous, since the day or the month could come first. ` +
            `Give \`dateOrder: "dmy"\` or \`dateOrder: "mdy"\`.`,
        );
      }
      note(
        `Read "${differs}" with the ${
          dayFirst ? "day" : "month"
        } first, which spaces the dates evenly (\`dateOrder\`).`,
      );
    },
  };
}

function isEven(periods: Map<string, Period>): boolean {
  const days = [...periods.values()].map(({ from }) => from).sort((a, b) => a - b);
  return [days, days.map(toMonths)].some((line) => new Set(line.slice(1).map((x, k) => x - line[k])).size === 1);
}

/** Puts spans of days in the unit that suits them, and notes it. Months suit bins of several whole months. */
export function chooseUnit(spans: Iterable<Span>, { options, note }: Context): "months" | "days" {
  const all = [...spans].map(({ from, to }) => [toMonths(from), toMonths(to)]);
  const whole = all.every((edges) => edges.every((edge) => Number.isInteger(edge) || edge === Infinity));
  const unit = options.dateUnit ?? (whole && all.some(([from, to]) => to - from > 1) ? "months" : "days");
  note(`The bins are dates, counted in ${unit} (\`dateUnit\`).`);
  return unit;
}

/** A span of days in a unit. */
export function inUnit({ from, to }: Span, unit: "months" | "days"): Span {
  return unit === "months" ? { from: toMonths(from), to: toMonths(to) } : { from, to };
}

/** Turns bins of plain years into dates, in place, if a unit for dates was given. */
export function yearsAsDates(series: { from: number[]; to: number[] }[], unit?: DateUnit): DateAxis | undefined {
  if (!unit || !series.every(({ from }) => from.every((edge) => isYear(Math.floor(edge))))) return undefined;
  for (const own of series) {
    own.from = own.from.map((edge) => convertTime(edge, "years", unit));
    own.to = own.to.map((edge) => convertTime(edge, "years", unit));
  }
  return dateAxis(unit);
}

/** The scale of labels that are dates, if they are. */
export function dateScale(texts: readonly string[], name: string, order?: DateOrder): Scale | undefined {
  const digits = texts.filter((text) => /\d/.test(text));
  if (areSerialDates(digits)) name = "date";
  const probe = (digits.length > 1 ? digits : texts).slice(0, 12);
  if (!probe.some((text) => parsePeriod(spelt(text, name), "dmy") ?? parsePeriod(text, "mdy"))) return undefined;
  // "2010-11, 2011-12" are financial years and "2000-04, 2005-09" are five-year periods.
  const lengths = digits.map((text) => /^(\d{4})[-/](\d\d)$/.exec(text)).map((m) =>
    m && (Number(m[2]) - Number(m[1]) % 100 + 100) % 100
  );
  if (lengths.length > 1 && lengths[0] && lengths[0] <= 10 && lengths.every((n) => n === lengths[0])) return undefined;

  const { periods, confirm } = readDates(texts, name, order);
  const others = digits.filter((text) => !periods.has(text));
  const isBand = (text: string): boolean => {
    const label = parseLabel(text);
    return !!label && label.low < label.high && !label.rest && !isYear(label.low);
  };
  if (periods.size < Math.min(2, texts.length) || periods.size < others.length || others.some(isBand)) return undefined;
  if (!digits.length && periods.size < texts.length / 2) return undefined;

  let spans: Map<string, Span> | undefined;
  const scale: Scale = {
    rank: RANK.dates,
    written: new Map([...periods].map(([text, { from, to }]) => [text, { low: from, high: to }])),
    settle: (_, context) => {
      if (spans) return spans;
      confirm(context);
      const days = settleDays(periods, context);
      const yearless = [...periods.values()].every((period) => period.yearless);
      const unit = yearless ? "months" : chooseUnit(days.values(), context);
      if (yearless) context.note("The bins name no year, so they are counted in months from 0, the start of January.");
      else scale.dates = dateAxis(unit);
      return spans = new Map([...days].map(([text, span]) => [text, inUnit(span, unit)]));
    },
  };
  return scale;
}

function settleDays(periods: Map<string, Period>, { options, place, note }: Context): Map<string, Span> {
  const all = [...periods];
  const odd = all.find(([, period]) => !period.yearless !== !all[0][1].yearless || period.to <= period.from)?.[0];
  if (odd) {
    throw new InputError(`${place(odd)}: "${odd}" is unlike the other dates, or ends before it starts. Correct it.`);
  }
  if (!all.every(([, period]) => period.point)) {
    const starts = new Set(all.map(([, { from }]) => from));
    const touching = all.filter(([, { from, until }]) => until! > from && starts.has(until!)).length;
    const exclusive = options.ends
      ? options.ends === "exclusive"
      : touching > all.filter(([, { to }]) => starts.has(to)).length;
    return new Map(
      all.map(([text, { from, to, until }]) => [text, { from, to: exclusive && until! > from ? until! : to }]),
    );
  }
  // A lone date stands for the period that it starts or, at the end of a month, for the one that it ends.
  const days = [...new Set(all.map(([, { from }]) => from))].sort((a, b) => a - b);
  const ending = days.length > 1 && days.every((day) => partsOfDay(day + 1)[2] === 1);
  const monthly = ending || days.every((day) => partsOfDay(day)[2] === 1);
  const line = days.map((day) => monthly ? toMonths(day + +ending) : day);
  const gaps = line.slice(1).map((x, k) => x - line[k]);
  const step = gaps.reduce((least, gap) => Math.min(least, gap), gaps[0] ?? 1);
  const even = ending ||
    gaps.filter((gap) => gap === step).length >= gaps.length / 2 && gaps.every((gap) => gap % step === 0);
  const spans = new Map(days.map((day, k) => {
    const edges = ending ? [line[k] - step, line[k]] : [line[k], line[k] + (even ? step : gaps[k] ?? gaps[k - 1])];
    const [from, to] = monthly ? edges.map(toDays) : edges;
    return [day, { from, to }];
  }));
  const length = even ? `of ${step} ${monthly ? "month" : "day"}${step > 1 ? "s" : ""}` : "that lasts until the next";
  note(`Took each date as the ${ending ? "end" : "start"} of a period ${length}.`);
  return new Map(all.map(([text, { from }]) => [text, spans.get(from)!]));
}
