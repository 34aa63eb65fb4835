import { InputError } from "../../base/errors.ts";
import { groupBy } from "../../base/lists.ts";
import type { Decimal } from "../text/cells.ts";
import { isYear, mentions } from "../text/words.ts";
import { parsePeriod } from "./calendar.ts";
import { type Anchor, settleEdges } from "./edges.ts";
import { type Label, labelDecimal, parseLabel } from "./labels.ts";
import { rangesBehind } from "./mangled.ts";
import { RANK, type Scale } from "./scale.ts";
import { isNil, STATISTIC, SUFFIXES } from "./vocabulary.ts";

/** A scale of numbers and ranges, with what is needed to judge whether it is the table's bins. */
export interface BandScale extends Scale {
  /** Whether the labels follow on from each other. */
  joined: boolean;
  /** The values, in the table's order, if most labels are bare numbers and so might be anything. */
  numbers?: number[];
}

/** Numbers that offices use as codes in a column of ages. */
export const CODE = /^(?:99[89]|9999|-[19])$/;

const isRange = (label: Label): boolean => label.low < label.high;
const isClosed = (label: Label): boolean => isRange(label) && Number.isFinite(label.high - label.low);
const meets = (a: Label, b: Label): boolean => a !== b && b.low >= a.high && b.low - a.high <= a.step * 1.001;

/** The scale of labels that are ranges, open ends and single values, if they are. */
export function bandScale(
  texts: readonly string[],
  { decimal: given, anchor, forced }: { decimal?: Decimal; anchor?: Anchor; forced?: boolean },
): BandScale | undefined {
  const probe = texts.filter((text) => /\d/.test(text)).slice(0, 200);
  const promising = (label?: Label): boolean => !!label && (forced || !label.rest || isRange(label) || !!label.aged);
  if (
    !probe.some((text) =>
      /^\d+ \D+$/.test(text) || promising(parseLabel(text, undefined, SUFFIXES)) || promising(parseLabel(text))
    )
  ) return undefined;
  // A long column of anything else is turned down by its first part.
  if (texts.length > 500 && !bandScale(texts.slice(0, 500), { decimal: given, anchor, forced })) return undefined;
  const decimal = given ?? labelDecimal(probe);
  const labels = new Map<string, Label>();
  const suffixes = suffixesOf(texts);
  for (const text of texts) {
    const label = parseLabel(text, decimal, suffixes);
    // "1 de enero de 2021" is no range.
    if (label?.loose && isYear(label.high) && parsePeriod(text, "dmy")) continue;
    if (label && label.low <= label.high && (isRange(label) || !mentions(label.rest, STATISTIC))) {
      labels.set(text, label);
    }
  }
  dropCodes(labels);
  const doubts = recoverDates(texts, labels);
  const converted = inOneUnit(labels);
  const remarks = new Map([...openByWording(labels), ...placeStrays(texts, labels), ...placeNil(texts, labels)]);

  const all = [...labels.values()];
  const ranges = all.filter(isRange);
  const bare = all.filter((label) => !isRange(label) && !label.aged);
  const joins = (a: Label): boolean =>
    all.some((b) => (meets(a, b) || meets(b, a)) && (isRange(a) || (a.rest === b.rest && a.low !== b.low)));
  const some = (ranges.length ? ranges : all).slice(0, 100);
  const joined = some.filter(joins).length > some.length * (some.some((label) => label.loose) ? 0.8 : 0.33);
  if (!all.length || (!forced && !arePlausible(labels, texts.length, joined))) return undefined;
  const calendar = all.every((label) => isYear(Number.isFinite(label.low) ? label.low : label.high));
  return {
    rank: calendar || (!joined && ranges.some(isClosed) && !forced) ? RANK.periods : RANK.bands,
    written: labels,
    joined,
    numbers: bare.length > all.length / 2 && !ranges.some(isClosed) ? bare.map((label) => label.low) : undefined,
    settle: (series, context) => {
      const doubt = series.find((text) => doubts.has(text));
      if (doubt) {
        throw new InputError(
          `${context.place(doubt)}: "${doubt}" looks like a range that a spreadsheet turned into a date, but fits no ` +
            `gap between the other bins. Retype it as text, such as "5 to 9".`,
        );
      }
      for (const text of series) if (remarks.has(text)) context.note(remarks.get(text)!);
      if (series.some((text) => converted.has(text))) {
        context.note("The labels mix units of time, so all were put in the largest.");
      }
      const grouped = decimal
        ? undefined
        : series.find((text) => labels.has(text) && /^[^[(]*[1-9]\.\d{3}\b/.test(text));
      if (grouped) context.note(`Took the point in "${grouped}" to separate thousands (\`decimal\`).`);
      const own = new Map(series.flatMap((text) => labels.has(text) ? [[text, labels.get(text)!]] : []));
      return settleEdges(own, { ...context, anchor, calendar });
    },
  };
}

/** The letters that end labels here without meaning "and over": they follow a range, another open end or a run of ages. */
function suffixesOf(texts: readonly string[]): string[] {
  return SUFFIXES.filter((letter) => {
    const ending = new RegExp(`(?<![a-z])${letter}[^a-z\\d]*$`, "i");
    const labels = texts.flatMap((text) => ending.test(text) && parseLabel(text, undefined, [letter]) || []);
    const lows = new Set(labels.map(({ low }) => low));
    return labels.some((label) => isRange(label) || lows.has(label.low + 1));
  });
}

/** Whether labels are bins, and not the addresses, codes or names with numbers that a column may also hold. */
function arePlausible(labels: Map<string, Label>, among: number, joined: boolean): boolean {
  const all = [...labels.values()];
  const most = (test: (label: Label) => unknown): boolean => all.filter(test).length >= all.length / 2;
  if (most((label) => (!label.rest && !label.loose) || label.aged)) {
    return (joined && all.some(isRange)) || all.length >= among / 2;
  }
  const loose = all.filter((label) => label.loose);
  if (new Set(loose.map((label) => label.low)).size < 0.3 * loose.length) return false;
  const wordings = new Set(all.map((label) => label.rest)).size;
  if (!joined || wordings > Math.max(3, all.length / 2)) return false;
  // "2 persons" counts something, and "Region 2" does not.
  return all.some(isRange) || (all.length > 2 && [...labels.keys()].every((text) => /^\d+ /.test(text)));
}

/** Gives "No income" the bin that holds 0, where the others start from 1. Returns a remark on it. */
function placeNil(texts: readonly string[], labels: Map<string, Label>): [string, string][] {
  const all = [...labels.values()];
  if (!all.some((label) => label.low === 1 && isRange(label)) || all.some(({ low }) => low < 1)) return [];
  const nil = texts.filter(isNil);
  if (nil.length !== 1) return [];
  labels.set(nil[0], { low: 0, high: 0, step: 1, rest: "" });
  return [[nil[0], `Took "${nil[0]}" as the bin that holds 0.`]];
}

/** Drops the numbers that stand for the total or the unknown among ages. */
function dropCodes(labels: Map<string, Label>): void {
  const ages = [...labels].filter(([text]) => !CODE.test(text)).map(([, { low }]) => Math.max(0, low));
  if (ages.length < 6 || ages.some((age) => age > 130) || labels.has("-2") || !ages.some((age) => age > 40)) return;
  for (const text of labels.keys()) if (CODE.test(text)) labels.delete(text);
}

/** Replaces each date among ranges by the range that fits between the others. Returns those that none fits. */
function recoverDates(texts: readonly string[], labels: Map<string, Label>): Set<string> {
  const isSound = (label: Label): boolean => isRange(label) && !isYear(label.low) && label.low < 200;
  const sound = [...labels].filter(([text, label]) => isSound(label) && !/^\d+\W+\d{4}$/.test(text));
  if (!sound.length || sound.some(([, label]) => isClosed(label) && label.high > 1000)) return new Set();
  const pending = new Map(
    texts.slice(0, 300).flatMap((text) => {
      const ranges = sound.some(([other]) => other === text) ? undefined : rangesBehind(text);
      return ranges ? [[text, ranges]] : [];
    }),
  );
  for (const text of pending.keys()) labels.delete(text);
  for (let pass = pending.size; pass > 0; pass--) {
    for (const [text, ranges] of pending) {
      const known = [...labels.values()];
      const fit = (label: Label): number => +known.some((k) => meets(k, label)) + +known.some((k) => meets(label, k));
      const [best] = ranges.map(([low, high]): Label => ({ low, high, step: 1, rest: "", recovered: true }))
        .filter((label) =>
          isRange(label) && fit(label) && !known.some((k) => k.low === label.low && k.high <= label.high)
        )
        .sort((a, b) => fit(b) - fit(a));
      if (!best) continue;
      labels.set(text, best);
      pending.delete(text);
    }
  }
  return new Set(pending.keys());
}

/** Puts "6–11 months" and "1–4 years" in the larger unit. Returns the labels that needed it. */
function inOneUnit(labels: Map<string, Label>): Set<string> {
  const units = new Set(
    [...labels.values()].flatMap((label) => label.units ?? []).filter((unit) => unit !== undefined),
  );
  // Ranges with no unit are in years if they would otherwise collide: "6–11 months", "1–4", "5–9".
  const stated = [...labels.values()].filter((label) => label.units?.[1] && label.units[1] < 1);
  const collides = (a: Label): boolean =>
    !a.units?.[1] && isRange(a) && stated.some((b) => a.low < b.high && b.low < a.high);
  const largest = [...labels.values()].some(collides) ? 1 : Math.max(...units);
  const converted = new Set<string>();
  if ([...units].every((unit) => unit === largest)) return converted;
  for (const [text, label] of labels) {
    if (label.units?.some((unit) => unit !== undefined && unit !== largest)) converted.add(text);
    const [low, high] = (label.units ?? []).map((unit) => (unit ?? largest) / largest);
    label.low *= low ?? 1;
    label.high *= high ?? 1;
    label.step *= high ?? 1;
  }
  return converted;
}

/**
 * Opens the last bands of series that end at different ages, in a language that is not listed: "70 yaş ve üzeri" and
 * "85 yaş ve üzeri". They share words that no other label has, and the highest lies just above all the others.
 */
function openByWording(labels: Map<string, Label>): Map<string, string> {
  const remarks = new Map<string, string>();
  const top = (some: Label[]): Label => some.reduce((a, b) => b.high > a.high ? b : a);
  const wordings = groupBy(labels, ([, label]) => label.rest);
  for (const [rest, entries] of wordings.size <= 20 ? wordings : []) {
    const alike = entries.map(([, label]) => label);
    const others = [...labels.values()].filter((label) => label.rest !== rest);
    if (!rest || alike.length < 2 || !others.length || alike.some(isRange) || !meets(top(others), top(alike))) continue;
    const lows = new Set(alike.map(({ low }) => low));
    if (
      alike.some(({ low }) => lows.has(low + 1) || !others.some((other) => Math.abs(low - other.high - 0.5) <= 0.5))
    ) continue;
    for (const [text, label] of entries) {
      label.high = Infinity;
      remarks.set(text, `Took "${text}" as an open last bin, from its place.`);
    }
  }
  return remarks;
}

/**
 * A single number with words that no other label has is either an open end in a language that is not listed, a
 * single value, or no bin at all. Its place among the others tells which. Returns a remark on each guess.
 */
function placeStrays(texts: readonly string[], labels: Map<string, Label>): Map<string, string> {
  const remarks = new Map<string, string>();
  const uses = new Map<string, number>();
  for (const label of labels.values()) uses.set(label.rest, (uses.get(label.rest) ?? 0) + (isRange(label) ? 3 : 1));
  const ordinary = [...labels.values()].some((label) => isRange(label) && !isYear(label.low) && label.high < 200);
  const isStray = (label: Label): boolean =>
    !isRange(label) && ((label.rest !== "" && uses.get(label.rest)! < 3) || (ordinary && isYear(label.low)));
  const sound = [...labels.values()].filter((label) => !isStray(label));
  if (!sound.length) return remarks;
  const lowest = sound.reduce((a, b) => b.low < a.low ? b : a);
  const highest = sound.reduce((a, b) => b.high > a.high ? b : a);
  for (const [text, label] of labels) {
    if (label.recovered) {
      remarks.set(text, `Read "${text}" as ${label.low}–${label.high}, which a spreadsheet turned into a date.`);
    }
    // "-14" before "15-19" is no negative number, and "85-999" has no end.
    const allOthers = (test: (other: Label) => boolean): boolean =>
      sound.every((other) => other === label || test(other));
    if (label.low < 0 && !isRange(label) && ordinary && allOthers((other) => other.low >= -label.low)) {
      Object.assign(label, { low: -Infinity, high: -label.high });
    }
    if (label.high === 999 && label.low < 130 && sound.length > 4 && allOthers((other) => other.high <= label.low)) {
      label.high = Infinity;
      remarks.set(text, `Took "${text}" as the open last bin.`);
    }
    if (!isStray(label)) continue;
    if (meets(label, lowest) && (isRange(lowest) || label.high === lowest.low)) {
      label.low = -Infinity;
      remarks.set(text, `Took "${text}" as the open first bin, from its place.`);
    } else if (
      meets(highest, label) || (!sound.some(isClosed) && highest.high < label.low && label.low - highest.high <= 10)
    ) {
      Object.assign(label, { high: Infinity, lowExcluded: label.low === highest.high });
      remarks.set(text, `Took "${text}" as the open last bin, from its place.`);
    } else if (
      sound.some((other) => other.low <= label.low && label.low <= other.high) || label.low > highest.high ||
      label.low < lowest.low - 2
    ) {
      labels.delete(text);
    }
  }
  // Eurostat's code for whatever lies above the last band.
  const open = texts.find((text) => /^Y_OPEN$/i.test(text));
  if (open && Number.isFinite(highest.high)) {
    labels.set(open, { low: highest.high + 1, high: Infinity, step: 1, rest: "" });
  }
  return remarks;
}
