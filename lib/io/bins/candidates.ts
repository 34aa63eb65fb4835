import { InputError } from "../../base/errors.ts";
import { isNumber } from "../text/cells.ts";
import type { Frame } from "../table/frame.ts";
import { filledDown } from "../text/continuation.ts";
import { fold, isYear, mentions, vocabulary, words } from "../text/words.ts";
import { type Heading, headingsOf } from "./across.ts";
import { bandScale } from "./bands.ts";
import { MONTH, parsePeriod, QUARTER } from "./calendar.ts";
import { dateScale } from "./dates.ts";
import type { Anchor } from "./edges.ts";
import { LOWER, UPPER } from "./explicit.ts";
import type { ReadBinsOptions } from "./options.ts";
import { isConfidenceLimit, isIdentifier, VALUE } from "./roles.ts";
import { RANK, type Scale } from "./scale.ts";
import { AGE, STATISTIC } from "./vocabulary.ts";

/** A place where the bins could be. */
export interface Candidate {
  scale: Scale;
  rank: number;
  /** What to give `bins`. */
  name: string;
  columns: number[];
  labels: string[];
  headings?: Heading[];
}

const BINNED = vocabulary("bin bins band class classe klasse bracket interval range edge bound");
const MIDDLE = vocabulary("mid midpoint midpoints middle centre center mitte");
const YEAR = vocabulary("year years yr date time period jahr annee an ano anno jaar ar rok vuosi год");
const MAX_LABELS = 100_000;

/** The header as bins, if it could be. When `forced`, the user has said that it is. */
export function inHeader(frame: Frame, options: ReadBinsOptions, forced = false): Candidate | undefined {
  const headings = headingsOf(frame);
  const labels = [...new Set(headings.map(({ label }) => label))];
  const dates = dateScale(labels, "", options.dateOrder);
  // A long run such as m0, m1, … m90 is ages though no word says so.
  const run = labels.filter((label) => /^\p{L}+_?\d\d?$/u.test(label)).length > 40;
  const bands = dates ? undefined : bandScale(labels, { forced: forced || run, decimal: options.decimal });
  const [scale, numbers] = [dates ?? bands, bands?.numbers];
  if (!scale || scale.written.size < 2) return undefined;
  if (
    bands && !forced && !run &&
    !(numbers ? numbers.length > 2 && isSorted(numbers) : bands.joined || bands.written.size > 3)
  ) {
    return undefined;
  }
  const rank = !numbers
    ? scale.rank
    : numbers.every(isYear)
    ? RANK.years
    : scale.written.size > numbers.length
    ? RANK.bands
    : RANK.header;
  const columns = headings.filter(({ label }) => scale.written.has(label)).map(({ column }) => column);
  return { scale, rank, name: "header", columns, labels, headings };
}

/** A column as bins, if it could be. Bare numbers need a name that says so, or to rise as edges do. */
export function inColumn(frame: Frame, j: number, options: ReadBinsOptions, forced = false): Candidate | undefined {
  const name = frame.names[j];
  if (!forced && isConfidenceLimit(name)) return undefined;
  // A program that holds years as floats writes 2019.0, which is the whole year and not its first tenth.
  const written = frame.texts(j);
  const areFloats = mentions(name, YEAR) && written.every((text) => /^(\d{4}\.0+)?$/.test(text));
  const labels = areFloats ? written.map((text) => text.slice(0, 4)) : written;
  const texts = [...new Set(labels)].filter(Boolean);
  if (texts.length > MAX_LABELS) {
    if (!forced) return undefined;
    throw new InputError(
      `${frame.origin.name} has more than ${MAX_LABELS} bins in "${name}". Merge some, or keep a part.`,
    );
  }
  const withYears = withYearColumn(frame, j, options);
  if (withYears) return withYears;
  const dates = dateScale(texts, name, options.dateOrder);
  if (dates) {
    return dates.written.size > 1 || forced
      ? { scale: dates, rank: dates.rank, name, columns: [j], labels }
      : undefined;
  }

  const own = words(frame.headers[j].findLast(Boolean) ?? "");
  const says = (list: ReadonlySet<string>): boolean => own.some((word) => list.has(word));
  const wanted =
    (says(AGE) || says(BINNED) || (own.length < 3 && (says(MIDDLE) || says(LOWER) && !/^d[ea]$/.test(own[1] ?? "")))) &&
    !says(STATISTIC) && !own.some((word) => VALUE.has(word) || word === "id" || word === "code") && !/\d/.test(name);
  const numeric = texts.filter(isNumber);
  if (
    numeric.length === texts.length && !forced && !wanted &&
    (VALUE.has(fold(name)) || !isSorted(
      numeric.slice(0, 200).map((text) => parseFloat(text.replace(/[^-\d.]/g, ""))),
    ))
  ) return undefined;
  const anchor: Anchor | undefined = options.from !== undefined ? "lower" : options.to !== undefined ||
      own.some((word) => UPPER.has(word) && (word.length > 2 || own.at(-1) === "to"))
    ? "upper"
    : says(MIDDLE)
    ? "middle"
    : undefined;
  // Bare numbers in a column follow the table's rule for marks, and not the labels' rule.
  const decimal = options.decimal ??
    (numeric.length === texts.length && numeric.length ? frame.decimalOf(j) : undefined);
  const scale = bandScale(texts, { decimal, anchor, forced: forced || (wanted && says(AGE)) });
  if (!scale) return undefined;
  const candidate = { scale, rank: scale.rank, name, columns: [j], labels };
  const { numbers } = scale;
  if (forced) return candidate;
  if (scale.written.size < 2 && frame.rows.length > 1 && !(wanted && texts.length > 1 && !numbers)) return undefined;
  if (!numbers) return candidate;
  if (numbers.every(isYear) && !wanted) {
    // One row for each year is a yearly series, however much its values may look like edges.
    const rank = says(YEAR) && texts.length === labels.filter(Boolean).length ? RANK.yearly : RANK.years;
    return isSorted(numbers) && numbers.length > 1 ? { ...candidate, rank } : undefined;
  }
  const ranged = [...scale.written.values()].some(({ high }) => high === Infinity);
  if ((wanted && says(AGE)) || ((wanted || ranged) && isSorted(numbers))) {
    return { ...candidate, rank: ranged ? RANK.bands : RANK.named };
  }
  const first = frame.names.slice(0, j).every((_, k) => !frame.isNumeric(k) || isIdentifier(frame, k));
  const even = numbers.length > 3 && new Set(numbers.slice(1).map((x, k) => (x - numbers[k]).toFixed(9))).size <= 2;
  const plausible = isSorted(numbers) && numbers.length > 1 && (first || even) &&
    numbers.every((x) => even || Number.isInteger(x * 4));
  // An unnamed 0, 1, 2 is a row index if anything else could be the bins.
  const alone = !own.length && frame.names.every((_, k) => frame.isNumeric(k)) &&
    frame.headers.slice(1).every((header) => header.some(Boolean));
  if (alone && plausible && isIdentifier(frame, j)) return { ...candidate, rank: RANK.index };
  const counts = /^(month|quarter|period|time|group)$/i.test(name) || !isIdentifier(frame, j);
  return plausible && counts && frame.names.some((_, k) => k !== j && frame.isNumeric(k))
    ? { ...candidate, rank: RANK.numbers }
    : undefined;
}

function isSorted(numbers: number[]): boolean {
  return numbers.every((x, k) => !k || x >= numbers[k - 1]) ||
    (numbers.length > 3 && numbers.every((x, k) => !k || x <= numbers[k - 1]) &&
      new Set(numbers.slice(1).map((x, k) => x - numbers[k])).size <= 2);
}

/** Dates that are spread over two columns: a year, and a quarter or a month. */
function withYearColumn(frame: Frame, j: number, { dateOrder }: ReadBinsOptions): Candidate | undefined {
  const name = fold(frame.names[j]);
  const prefix = QUARTER.has(name) ? "Q" : MONTH.has(name) ? "M" : "";
  const spell = (text: string): string => prefix && /^\d\d?$/.test(text) ? prefix + text : text;
  const isPart = (text: string): boolean =>
    !isNumber(text) && !/\d{4}/.test(text) && parsePeriod(`2000 ${text}`, "dmy")?.point === undefined &&
    !!parsePeriod(`2000 ${text}`, "dmy");
  const year = frame.names.findIndex((_, k) => k !== j && isYear(Number(frame.rows[0][k])) && isIdentifier(frame, k));
  if (year < 0 || !frame.texts(j).slice(0, 2).map(spell).every(isPart)) return undefined;
  const years = filledDown(frame.texts(year));
  const labels = frame.texts(j).map((text, i) =>
    isYear(Number(years[i])) && text ? `${years[i]} ${spell(text)}` : text || years[i]
  );
  const scale = dateScale([...new Set(labels)], "", dateOrder);
  return scale && { scale, rank: scale.rank, name: frame.names[j], columns: [year, j], labels };
}
