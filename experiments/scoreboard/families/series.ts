/** Quarters or months from years. Each pair's last year is held out. */
import { sequence } from "../../../data/sets/curves.ts";
import type { SeriesPair } from "../../../data/sets/series_pairs.ts";
import { average, sum } from "../../../lib/math/statistics.ts";
import { alternate, type Case, type Context, type Job, mapOutcomes, type Outcome } from "../job.ts";
import { type Table, ungroupEach } from "../library.ts";
import { methodOf, type Mode, TEMPDISAGG } from "../peers/tempdisagg.ts";

/** This series is its second indicator less its first, so with both there is nothing to estimate. */
const IDENTITY = "us_realrate~infl";

const MODES: Record<Mode, { name: string; suits(pair: SeriesPair): boolean }> = {
  none: { name: "no-indicator", suits: () => true },
  ind: { name: "one-indicator", suits: () => true },
  two: { name: "two-indicators", suits: ({ name, indicators }) => indicators.length > 1 && name !== IDENTITY },
  extra: { name: "held-out-year", suits: () => true },
  last: { name: "year-end", suits: ({ conversion }) => conversion === "mean" },
};

/** Consecutive bins of one width, on an axis that counts periods. */
function inPeriods(values: number[], width: number, group?: string): Table {
  return { group, from: sequence(values.length, 0, width), to: sequence(values.length, width, width), values };
}

function yearlyValues({ values, frequency, conversion }: SeriesPair, mode: Mode): number[] {
  return sequence(values.length / frequency - 1, 0, frequency).map((start) => {
    const year = values.slice(start, start + frequency);
    if (mode === "last") return year.at(-1)!;
    return conversion === "sum" ? sum(year) : average(year);
  });
}

/** The periods that are scored: the held-out year, or all before it. */
function scored(periods: number[], { values, frequency }: SeriesPair, mode: Mode): number[] {
  const known = values.length - frequency;
  return mode === "extra" ? periods.slice(known) : periods.slice(0, known);
}

/** The error is in per cent of the series' mean size. A stand-in has no quoted error, so its only peer is flat. */
function caseOf(pair: SeriesPair, mode: Mode): Case {
  const { name, values, frequency, conversion } = pair;
  const truth = scored(values, pair, mode);
  const scale = sum(truth.map(Math.abs)) / 100;
  const levels = yearlyValues(pair, mode).map((value) => conversion === "sum" ? value / frequency : value);
  const flat = values.map((_, t) => levels[Math.floor(t / frequency)] ?? levels.at(-1));
  const quoted = TEMPDISAGG[name]?.[mode];
  const peers = {
    "flat": scored(flat, pair, mode),
    ...quoted && { [`${methodOf(mode)}, quoted`]: quoted * truth.length / scale },
  };
  return { name, truth, scale, peers };
}

async function split(pair: SeriesPair, mode: Mode): Promise<Outcome[]> {
  const { values, frequency, conversion, indicators } = pair;
  const length = mode === "extra" ? values.length : values.length - frequency;
  const [first, second] = indicators.map((own) => own.slice(0, length));
  const reference = mode === "two" ? [inPeriods(first, 1, "x"), inPeriods(second, 1, "x2")] : inPeriods(first, 1);
  const outcomes = await ungroupEach([inPeriods(yearlyValues(pair, mode), frequency)], {
    variable: "time",
    kind: mode === "last" ? "last" : { sum: "total", mean: "mean" }[conversion],
    step: 1,
    ...mode !== "none" && { reference },
    ...mode === "extra" && { extend: true },
  });
  return mapOutcomes(outcomes, (periods) => scored(periods, pair, mode));
}

export async function series({ load, part }: Context): Promise<Job[]> {
  const pairs = alternate((await load("series-pairs")).value.pairs, part);
  return (Object.keys(MODES) as Mode[]).map((mode) => {
    const suited = pairs.filter(MODES[mode].suits);
    return {
      name: `series/${MODES[mode].name}`,
      data: ["series-pairs"],
      unit: "% off",
      summary: { name: "time series" },
      geometric: true,
      cases: () => suited.map((pair) => caseOf(pair, mode)),
      async solve() {
        const outcomes: Outcome[] = [];
        for (const pair of suited) outcomes.push(...await split(pair, mode));
        return outcomes;
      },
    };
  });
}
