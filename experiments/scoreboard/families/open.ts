/** The two ends of life: an open last band, and the first year within a band of 0–4. */
import { sum } from "../../../lib/math/statistics.ts";
import { binned } from "../../ungrouping/baselines.ts";
import { edgesOf, type Known, type KnownSet, setOf } from "../../ungrouping/sets.ts";
import { abridgedEdges, AS_AGES, byYear, inBands, MISPLACED, misplaced, pooled, splines } from "../age_sets.ts";
import { alternate, type Case, type Context, every, type Job, mapOutcomes } from "../job.ts";
import { type Table, ungroupEach } from "../library.ts";
import { pclmOfAges } from "../peers/pclm.ts";
import { deathsFrom, ratePeers } from "../rates.ts";

/** The peers need an end to the open band. They are given this one, and we are given none. */
const END = 111;

/** A set whose series run to `END`. Ages from `top` are scored as one, and ages from `oldest` are counted apart. */
interface OpenSet extends KnownSet {
  top: number;
  oldest: number;
}

function padded(rows: number[][]): number[][] {
  return rows.map((row) => [...row, ...Array(END - row.length).fill(0)]);
}

function opened(table: Table): Table {
  return { ...table, to: Array.from(table.to).with(-1, Infinity) };
}

/** Single years up to `top`, and one bin for the rest. */
function optionsFor({ top }: OpenSet): Record<string, unknown> {
  return { ...AS_AGES, edges: [...Array(top + 1).keys(), Infinity] };
}

/** A case of only those values of the truth and of each peer that `scored` keeps. */
function cutCase({ name, truth }: Known, peers: Record<string, number[]>, scored: (all: number[]) => number[]): Case {
  const cut = Object.entries(peers).map(([peer, values]) => [peer, scored(values)]);
  return misplaced({ name, truth: scored(truth) }, Object.fromEntries(cut));
}

function peersOf(edges: number[], truth: number[]): Record<string, number[]> {
  const totals = binned(edges, truth);
  return { ...splines(edges, totals), "PCLM": pclmOfAges(edges, totals) };
}

/** Scores the ages from `first`, which are by default those of the open band. */
function countsJob(set: OpenSet, open: number, first = open): Job {
  const edges = abridgedEdges(open, END);
  const scored = (values: number[]): number[] => pooled(values, set.top).slice(first);
  const oldest = (rows: number[][]): number => sum(rows.flatMap((row) => row.slice(set.oldest - first)));
  return {
    name: `open/${set.name}/${open}+`,
    data: [set.source],
    unit: MISPLACED,
    summary: { name: "open bands, counts" },
    cases: () => set.series.map((one) => cutCase(one, peersOf(edges, one.truth), scored)),
    async solve() {
      const tables = set.series.map((one) => opened(inBands(one, edges)));
      return mapOutcomes(await ungroupEach(tables, optionsFor(set)), scored);
    },
    figures: (answered) => ({
      [`${set.oldest}+ over the truth`]: oldest(answered.map(({ estimate }) => estimate)) /
        oldest(answered.map(({ truth }) => truth)),
    }),
  };
}

/** Death rates, from deaths and exposure in the same bands. */
function ratesJob(deaths: OpenSet, atRisk: OpenSet, open: number): Job {
  const edges = abridgedEdges(open, END);
  const exposures = atRisk.series.map(({ truth }) => truth);
  const scored = (values: number[]): number[] => pooled(values, deaths.top).slice(open);
  return {
    ...countsJob({ ...deaths, name: "sweden-rates" }, open),
    summary: { name: "open bands, rates" },
    cases: () => deaths.series.map((one, k) => cutCase(one, ratePeers(edges, one.truth, exposures[k]), scored)),
    async solve() {
      const tables = deaths.series.map((one, k) => ({
        ...opened(inBands(one, edges)),
        exposure: binned(edges, exposures[k]),
      }));
      const outcomes = await ungroupEach(tables, optionsFor(deaths));
      return mapOutcomes(outcomes, (rates, k) => scored(deathsFrom(rates, pooled(exposures[k], deaths.top))));
    },
  };
}

/** Deaths at ages 0 to 4, from bands of five years. */
function infantsJob(deaths: KnownSet): Job {
  const edges = edgesOf(deaths, 5).slice(0, -1);
  const young = (values: number[]): number[] => values.slice(0, 5);
  return {
    name: "open/sweden-deaths/0-4",
    data: [deaths.source],
    unit: MISPLACED,
    summary: { name: "the first band" },
    cases: () => deaths.series.map((one) => cutCase(one, peersOf(edges, one.truth), young)),
    solve: async () => mapOutcomes(await ungroupEach(deaths.series.map((one) => inBands(one, edges)), AS_AGES), young),
  };
}

export async function open({ load, part }: Context): Promise<Job[]> {
  const sweden = (await load("sweden-deaths")).value;
  const swiss = (await load("switzerland-ages")).value;
  const uk = (await load("uk-ages")).value;
  const split = (name: string, set: KnownSet, ends: Pick<OpenSet, "top" | "oldest">): OpenSet => ({
    ...set,
    ...ends,
    name,
    series: alternate(set.series, part),
  });
  const swedish = (name: string, rows: number[][]): OpenSet =>
    split(name, byYear("sweden-deaths", sweden.years, rows, END), { top: 105, oldest: 100 });
  const swissEra = (first: number, last: number): OpenSet => {
    const years = every(5, swiss.years.filter((year) => year >= first && year <= last));
    const rows = padded(years.map((year) => swiss.counts[swiss.years.indexOf(year)]));
    return split(`switzerland/${first}-${last}`, byYear("switzerland-ages", years, rows, END), { top: 99, oldest: 99 });
  };
  const deaths = swedish("sweden-deaths", sweden.deaths);
  const exposure = swedish("sweden-exposure", sweden.exposure);
  const about = { name: "uk", source: "uk-ages", unit: "People" } as const;
  const districts = split("uk", setOf(about, every(10, uk.names), padded(every(10, uk.counts)), END), {
    top: 90,
    oldest: 90,
  });
  const sets = [deaths, exposure, swissEra(1860, 1935), swissEra(1940, 2020), districts];
  return [
    ...sets.flatMap((set) => [85, 65, 45].map((age) => countsJob(set, age))),
    // The UK's single years end at 90, so with that band open it is the ten ages below it that are scored.
    { ...countsJob(districts, 90, 80), figures: undefined },
    ...[85, 65, 45].map((age) => ratesJob(deaths, exposure, age)),
    infantsJob(deaths),
  ];
}
