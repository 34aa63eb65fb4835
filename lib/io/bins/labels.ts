import { type Decimal, toNumber, withoutFlag } from "../text/cells.ts";
import { fold, isYear } from "../text/words.ts";
import { inEnglish } from "./east_asian.ts";
import { AGE, FILLER, FROM, LESS, MORE, MULTIPLIERS, ONWARDS, TIME_UNITS, UP_TO } from "./vocabulary.ts";

/** What one label says by itself. Whether "5–9" ends at 9 or at 10 is for its neighbours to settle. */
export interface Label {
  /** The bounds as written: infinite at an open end, and equal for a single value. */
  low: number;
  high: number;
  /** "over 65", "(0, 5]". */
  lowExcluded?: boolean;
  /** "under 5", "[0, 5)". */
  highExcluded?: boolean;
  /** The last place written: 1 for "5–9", 0.1 for "2.5–4.9". */
  step: number;
  /** Each bound's unit of time, in years. */
  units?: [number | undefined, number | undefined];
  /** The words that are no part of the bin, such as "males". */
  rest: string;
  /** Whether a word marks a single value as an age: "Age 15", "15 ans", "Y15". */
  aged?: boolean;
  /** Whether words that are not known join its two numbers, as they do in an address. */
  loose?: boolean;
  /** Whether it was recovered from a date. */
  recovered?: boolean;
}

const NUMBER = /(?:\d{1,3}(?: \d{3}(?!\d))+|\d+)(?:[.,']\d+)*(?:e[-+]\d+)?|(?<![\p{L}\d.])\.\d+/gu;
const BOUND = String.raw`[-+]? ?(?:inf(?:inity)?|∞|[\d.,' ]+?(?:e[-+]?\d+)?)`;
const BRACKETS = [";", ", ", ",", "-"].map((gap) =>
  new RegExp(String.raw`^([[(\]]) ?(${BOUND}) ?${gap} ?(${BOUND}) ?([\])[])(\D*)$`)
);
const KNOWN = [LESS, MORE, UP_TO, FROM, AGE, FILLER, ...TIME_UNITS.map(([, unit]) => unit)];

function tidy(text: string): string {
  // "85p" is an open band, but in "4037 p" and "2020p" the letter is a quality flag.
  const bare = /^\d{1,3}p$/.test(text) ? text : withoutFlag(text);
  return fold(inEnglish(bare).replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2")).replace(/[‐-―−~〜]|\.{2,}/g, "-").replace(
    /[≤⩽≦]|=</g,
    "<=",
  )
    .replace(/[≥⩾≧]|=>/g, ">=").replace(/’/g, "'").replace(/^'|<\/?[a-z]+\/?>|[*†‡]/g, "")
    .replace(/(?<=\d)_(?=\d)/g, "-").replaceAll("_", " ").replace(/\by(?=(lt|le|gt|ge)\d)/, "y ")
    .replace(/\b(?:one|an?|una?o?|um|einem|een)(?= (?:year|an|ano|anno|jahr|jaar)\b)/, "1")
    .replace(/\bnot? (?:more than|over|exceeding)|less than or equal to/, "<=")
    .replace(/\bnot? less than|au moins|al menos|(?:greater|more) than or equal to/, ">=")
    .replace(/^\d{1,3}[.:)] (?=.*\d)/, "")
    .replace(/(?<=\d[^([]*?) ?(?:\([^()]*\d[^()]*\)|\[(?:note )?\d+\])/g, "")
    .replace(/^([^([]*\d[^([]*) \d[)/]$/, "$1").trim();
}

/** The decimal mark of a set of labels, if any of them shows it. Otherwise groups of three digits are thousands. */
export function labelDecimal(texts: readonly string[]): Decimal | undefined {
  for (const text of texts) {
    if (/^[[(\]]/.test(text)) continue;
    for (const digits of tidy(text).match(NUMBER) ?? []) {
      const [point, comma] = [toNumber(digits, "."), toNumber(digits, ",")];
      if (Number.isNaN(point) !== Number.isNaN(comma)) return Number.isNaN(point) ? "," : ".";
    }
  }
}

function readNumber(digits: string, decimal?: Decimal): { value: number; step: number } {
  const [point, comma] = [toNumber(digits, "."), toNumber(digits, ",")];
  const mark = Number.isNaN(point) ? "," : Number.isNaN(comma) ? "." : decimal ?? (point >= comma ? "." : ",");
  const places = /e/.test(digits) ? 0 : digits.split(mark)[1]?.length ?? 0;
  return { value: mark === "." ? point : comma, step: 10 ** -places };
}

function tokens(text: string): string[] {
  return text.match(/\p{L}+|[<>]=?|[-+%&]/gu) ?? [];
}

function restOf(all: string[]): string {
  return all.filter((word) => !FILLER.has(word) && !AGE.has(word) && !sizeOf(word, TIME_UNITS)).join(" ");
}

function sizeOf(word: string | undefined, sizes: typeof TIME_UNITS): number | undefined {
  return sizes.find(([, names]) => names.has(word!))?.[0];
}

/**
 * Reads a label of one or two numbers. A reversed range is returned as written, for the caller to refuse. `suffixes` are
 * letters that name a series here, and do not mean "and over".
 */
export function parseLabel(text: string, decimal?: Decimal, suffixes: readonly string[] = []): Label | undefined {
  if (text.length > 200 || !/[\d０-９]|\b(one|an?|un[ao]?|um|einem|een)\b/i.test(text)) return undefined;
  const label = tidy(text);
  const interval = parseBrackets(label.replace(/\p{Sc}/gu, ""));
  if (interval) return interval;
  const found = [...label.matchAll(NUMBER)];
  if (found.length < 1 || found.length > 2) return undefined;
  const gaps = label.split(NUMBER);
  const before = tokens(gaps[0]);
  const bounds = found.map(([digits], k) => {
    const after = tokens(gaps[k + 1]);
    const money = /\p{Sc}/u.test(label) && after[0] === "m";
    const times = money ? 1e6 : sizeOf(after[0], MULTIPLIERS);
    if (times) after.shift();
    // A dash is a sign at the start of a label, or when another word or dash already joins the two numbers.
    const sign = k === 0
      ? /(?:^|[^\p{L}])-\p{Sc}?$/u
      : /(?:-|\b(?:to|bis|a|and|et|tot|under|unter)|<) ?\p{Sc}?-\p{Sc}?$/u;
    const { value, step } = readNumber(digits, decimal);
    const unit = sizeOf(after[0] === "-" ? after[1] : after[0], TIME_UNITS);
    return { value: sign.test(gaps[k]) ? -value : value, step, times, unit, after };
  });
  if (bounds.some(({ value }) => Number.isNaN(value))) return undefined;

  // Only the known words next to the number qualify it: in "owners over 65, under 5", "over" does not.
  const start = before.findLastIndex((word) => !KNOWN.some((list) => list.has(word))) + 1;
  const lead = before.slice(start);
  const [first, last] = [bounds[0], bounds.at(-1)!];
  // "85<" and "85>" are both written for the last bin, so a trailing sign is left to the label's place.
  const isInert = (word: string): boolean => word === "<" || word === ">" || suffixes.includes(word);
  const trail = last.after.slice(0, 5).filter((word) => !isInert(word));
  const has = (list: string[], ...sets: ReadonlySet<string>[]): boolean => list.some((w) => sets.some((s) => s.has(w)));
  const rest = restOf([
    ...before.slice(0, start),
    ...last.after.filter((word) => isInert(word) || !has([word], MORE, LESS, ONWARDS)),
  ]);
  const times = last.times ?? 1;
  const base = { step: last.step * times, units: [first.unit ?? last.unit, last.unit] as Label["units"], rest };
  let high = last.value * times;
  const onwards = has(trail, MORE, ONWARDS);

  if (bounds.length === 2) {
    // "EU27_2020" is a code with a year.
    const coded = /\p{L}$/u.test(gaps[0]) && start === before.length && high > 2000 && high < 2050;
    if (first.after.length > 6 || coded) return undefined;
    const loose = !first.after.includes("-") && first.after.some((word) => !has([word], ...KNOWN));
    const low = first.value * (first.times ?? (first.value <= last.value ? times : 1));
    if (isYear(low) && /^\d\d$/.test(found[1][0])) high += 100 * Math.ceil((low - high) / 100);
    const open = trail[0] === "+";
    return {
      ...base,
      loose,
      low,
      high: open ? Infinity : high,
      lowExcluded: has(lead, MORE),
      highExcluded: has(first.after, LESS),
    };
  }
  if (has(lead, LESS) || /^- ?de $/.test(gaps[0])) return { ...base, low: -Infinity, high, highExcluded: true };
  if (has(trail, LESS)) return { ...base, low: -Infinity, high };
  if (
    onwards || /^ ?-(?: \D*|[x∞ω?]\b.*|[∞ω?])?$/u.test(gaps[1]) && !rest || has(lead, FROM) ||
    /^\+ ?(de )?$/.test(gaps[0])
  ) {
    return { ...base, low: high, high: Infinity };
  }
  if (has(lead, MORE)) return { ...base, low: high, high: Infinity, lowExcluded: true };
  if (has(lead, UP_TO) || gaps[0] === "- ") return { ...base, low: -Infinity, high };
  return { ...base, low: high, high, aged: last.unit !== undefined || has(before, AGE) || before.at(-1) === "y" };
}

/** Interval notation, as R's cut and pandas write it, and with the reversed brackets of French. */
function parseBrackets(label: string): Label | undefined {
  const match = BRACKETS.map((pattern) => pattern.exec(label)).find(Boolean);
  if (!match) return undefined;
  const [, open, a, b, close, after] = match;
  const [low, high] = [a, b].map((bound) =>
    /inf|∞/.test(bound)
      ? { value: bound.startsWith("-") ? -Infinity : Infinity, step: 1 }
      : readNumber(bound.trim(), label.includes(";") ? undefined : ".")
  );
  if (Number.isNaN(low.value) || Number.isNaN(high.value)) return undefined;
  const mere = !/[,;]/.test(label) && open === "(" && close === ")";
  return {
    low: low.value,
    high: high.value,
    step: high.step,
    lowExcluded: open !== "[" && !mere,
    highExcluded: close !== "]" && !mere,
    rest: restOf(tokens(after)),
  };
}

/** Whether a text is a bin whatever stands around it: a range, an open end or an age, with no other words. */
export function isBinLabel(text: string): boolean {
  const label = parseLabel(text);
  return label !== undefined && !label.rest && (label.low < label.high || label.aged === true);
}
