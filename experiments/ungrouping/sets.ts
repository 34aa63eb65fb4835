/** Series whose single years are known, and the tables in bands that are made from them. */
import type { Series } from "unbin";
import type { DataName, loadData } from "../../data/mod.ts";
import { sum } from "../../lib/math/statistics.ts";
import { binned } from "./baselines.ts";

/** One series by single year of age, from 0. */
export interface Known {
  name: string;
  truth: number[];
  /** The sum of the other series of its set. */
  reference: number[];
}

export interface KnownSet {
  name: string;
  /** Its name in the data catalogue. */
  source: DataName;
  /** What is counted. */
  unit: string;
  series: Known[];
}

/** A set from rows of single years, cut to the first `ages`. */
export function setOf(about: Omit<KnownSet, "series">, names: string[], rows: number[][], ages: number): KnownSet {
  const all = Array.from({ length: ages }, (_, age) => sum(rows.map((row) => row[age])));
  const series = rows.map((row, i) => ({
    name: names[i],
    truth: row.slice(0, ages),
    reference: all.map((total, age) => total - row[age]),
  }));
  return { ...about, series };
}

/** The three sets of the peers' table, and two that are not in it. Open last ages are left out. */
export async function loadSets(load: typeof loadData): Promise<{ studied: KnownSet[]; further: KnownSet[] }> {
  const uk = (await load("uk-ages")).value, city = (await load("newcastle-ages")).value;
  const sweden = (await load("sweden-deaths")).value, years = sweden.years.map(String);
  const newcastle = (name: string, keep: (_: unknown, row: number) => boolean): KnownSet =>
    setOf({ name, source: "newcastle-ages", unit: "People" }, city.names.filter(keep), city.counts.filter(keep), 90);
  const source = "sweden-deaths";
  return {
    studied: [
      setOf({ name: "UK", source: "uk-ages", unit: "People" }, uk.names, uk.counts, 90),
      newcastle("Newcastle", (_, row) => row % 10 === 0),
      setOf({ name: "Sweden", source, unit: "Deaths" }, years, sweden.deaths, 110),
    ],
    further: [
      newcastle("Newcastle's other rows", (_, row) => row % 10 !== 0),
      setOf({ name: "Sweden's population", source, unit: "Person-years" }, years, sweden.exposure, 110),
    ],
  };
}

/** At most `count` of a set's series, evenly spaced. They keep the references of the whole set. */
export function thinned(set: KnownSet, count: number): KnownSet {
  const stride = Math.ceil(set.series.length / count) || 1;
  return { ...set, series: set.series.filter((_, i) => i % stride === 0) };
}

/** The edges of bands of one width from the age `offset`. The first and last bands take what is left. */
export function edgesOf({ series }: KnownSet, width: number, offset = 0): number[] {
  const ages = series[0].truth.length;
  return [0, ...[...series[0].truth.keys()].filter((age) => age > 0 && age % width === offset), ages];
}

/** What `ungroup` is given: each series in bands, and its reference by single year. */
export function tablesOf({ series }: KnownSet, edges: number[]): { tables: Series[]; references: Series[] } {
  const from = [...series[0].truth.keys()], to = from.map((age) => age + 1);
  return {
    tables: series.map(({ truth }) => ({ from: edges.slice(0, -1), to: edges.slice(1), values: binned(edges, truth) })),
    references: series.map(({ reference }) => ({ from, to, values: reference })),
  };
}
