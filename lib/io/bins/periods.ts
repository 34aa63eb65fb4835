/** The year or date that a series is of. */
import { InputError } from "../../base/errors.ts";
import { dayOf, partsOfDay } from "../../math/calendar.ts";
import type { Frame } from "../table/frame.ts";
import { partsOf } from "../text/lookup.ts";
import { isYear } from "../text/words.ts";
import { parsePeriod } from "./calendar.ts";
import { dateScale, readDates } from "./dates.ts";
import type { ReadBinsOptions } from "./options.ts";

const YEAR = String.raw`(?:1[7-9]|2[01])\d\d`;
/** The periods that may stand among other words, from the longest: dates, a quarter or month, a span of years, a year. */
const FORMS = [
  String.raw`\d\d?[./]\d\d?[./]${YEAR}`,
  String.raw`${YEAR}-\d\d-\d\d`,
  String.raw`${YEAR}[- ]?[QMK]\d\d?`,
  String.raw`${YEAR}[-–/](?:${YEAR}|\d\d)`,
  YEAR,
];
const EMBEDDED = new RegExp(String.raw`(?<!\d)(?:${FORMS.join("|")})(?!\d)`);

/** A name's period as written, and the rest of the name: "Men / 2020" is "2020" and "Men". */
export function periodIn(name: string): { label: string; rest: string } | undefined {
  const isDate = (part: string): boolean => {
    const period = parsePeriod(part, "dmy") ?? parsePeriod(part, "mdy");
    return period !== undefined && !period.yearless;
  };
  const parts = partsOf(name);
  const label = parts.findLast(isDate) ?? parts.map((part) => EMBEDDED.exec(part)?.[0]).findLast(Boolean);
  if (!label) return undefined;
  // What is left beside a year may be only a flag or a footnote mark: "2020 p", "2020*", "2020年".
  const rest = parts.map((part) => part.replaceAll(label, " ").replace(/^[\s_.,:*†]+|[\s_.,:*†-]+$|\( \)/g, "").trim())
    .filter((text, k) => text && !(parts[k].includes(label) && /^[([]?[pre\d年년][)\]]?$/.test(text)));
  return { label, rest: rest.join(" / ") };
}

/** A year, or the middle of a span of years: 1952 for "1950-1954", and 2019.5 for "2019/20". */
function yearOf(label: string): number | undefined {
  const match = /^(\d{4})(?:[-–/](\d\d|\d{4}))?$/.exec(label);
  if (!match || !isYear(Number(match[1]))) return undefined;
  const first = Number(match[1]);
  const written = Number(match[2] ?? first);
  const last = written < 100 ? written + 100 * Math.ceil((first - written) / 100) : written;
  return (first + last) / 2;
}

/** Each label that is a period, as a year. A date is a decimal year, unless all the dates share their day and month. */
export function readPeriods(
  labels: readonly string[],
  { frame, name, options }: { frame: Frame; name: string; options: ReadBinsOptions },
): Map<string, number> {
  const written = new Map(labels.map((label) => [label, periodIn(label)?.label ?? label]));
  const texts = [...new Set(written.values())].filter((text) => !isYear(Number(text)));
  const dated = dateScale(texts, name, options.dateOrder) ? texts : texts.filter((text) => yearOf(text) === undefined);
  const { periods, confirm } = readDates(dated, name, options.dateOrder);
  const dates = [...periods.values()].filter(({ yearless }) => !yearless);
  const annual = new Set(dates.map(({ from }) => partsOfDay(from).slice(1).join())).size <= 1;
  if (!annual) confirm({ options, place: () => frame.origin.name, note: (text) => frame.note(text) });

  const years = new Map<string, number>();
  for (const [label, text] of written) {
    const date = periods.get(text);
    if (!date && yearOf(text) !== undefined) years.set(label, yearOf(text)!);
    if (!date || date.yearless) continue;
    const [year] = partsOfDay(date.from);
    const start = dayOf(year, 1);
    years.set(label, annual ? year : year + (date.from - start) / (dayOf(year + 1, 1) - start));
  }
  return years;
}

/** Whether some labels are all periods and nothing else. */
export function arePeriods(labels: Iterable<string>): boolean {
  const distinct = [...new Set(labels)].filter(Boolean);
  return distinct.length > 1 && distinct.every((label) => periodIn(label)?.rest === "");
}

/** The error for a label that is no period. */
export function noPeriod(place: string, label: string): InputError {
  return new InputError(
    `${place}: "${label}" is no year or date. Write it like 2020 or 2020-12-31, or change \`period\`.`,
  );
}
