/** What the families of ages share: the sets, their tables in bands, and their cases. */
import type { DataName } from "../../data/mod.ts";
import { sum } from "../../lib/math/statistics.ts";
import { binned, flat, monotoneSpline, naturalSpline } from "../ungrouping/baselines.ts";
import { type Known, type KnownSet, setOf } from "../ungrouping/sets.ts";
import { assigned, type Case, type Context } from "./job.ts";
import type { Table } from "./library.ts";

export const MISPLACED = "% misplaced";
export const AS_AGES = { variable: "age" };

/** A case whose error is the per cent of its total that is misplaced. */
export function misplaced({ name, truth }: Pick<Known, "name" | "truth">, peers: Case["peers"]): Case {
  return { name, truth, scale: sum(truth) / 100, peers };
}

/** The peers that need only the bands. */
export function splines(edges: number[], totals: number[]): Record<string, number[]> {
  return {
    "flat": flat(edges, totals),
    "monotone spline": monotoneSpline(edges, totals),
    "natural spline": naturalSpline(edges, totals),
  };
}

/** A series summed into bands. */
export function inBands({ name, truth }: Pick<Known, "name" | "truth">, edges: number[]): Table {
  return { group: name, from: edges.slice(0, -1), to: edges.slice(1), values: binned(edges, truth) };
}

/** Values by single year of age, from 0. */
export function inYears(values: number[], group?: string): Table {
  return { group, from: values.map((_, age) => age), to: values.map((_, age) => age + 1), values };
}

/** The edges of an abridged life table: 0, 1–4, 5–9 and so on, with a last band from `open` to `end`. */
export function abridgedEdges(open: number, end: number): number[] {
  return [0, 1, ...Array.from({ length: open / 5 }, (_, i) => 5 * (i + 1)), end];
}

/** A series with all from the age `open` put in one last value. */
export function pooled(values: number[], open: number): number[] {
  return [...values.slice(0, open), sum(values.slice(open))];
}

/** Rows by year as a set, cut to the first `ages`. Each series is named by its year. */
export function byYear(source: DataName, years: number[], rows: number[][], ages: number): KnownSet {
  return setOf({ name: source, source, unit: "People" }, years.map(String), rows, ages);
}

/**
 * Runs of years. Neighbouring years share their cohorts, so these sets are split in blocks: the blocks that have
 * published figures are for reporting, and others for tuning.
 */
const BLOCKS = [
  { of: "germany", first: 2000, last: 2021, part: "report" },
  { of: "switzerland", first: 2001, last: 2020, part: "report" },
  { of: "switzerland", first: 1951, last: 1970, part: "report" },
  { of: "switzerland", first: 1981, last: 2000, part: "tune" },
  { of: "switzerland", first: 1921, last: 1940, part: "tune" },
  { of: "sweden-exposure", first: 1995, last: 2014, part: "report" },
  { of: "sweden-exposure", first: 1980, last: 1994, part: "tune" },
  { of: "sweden-deaths", first: 1995, last: 2014, part: "report" },
  { of: "sweden-deaths", first: 1980, last: 1994, part: "tune" },
] as const;

/** The part's runs of years: populations aged 0–79, and deaths at 0–99. */
export async function loadBlocks({ load, part }: Context): Promise<{ people: KnownSet[]; deaths: KnownSet[] }> {
  const germany = (await load("germany-ages")).value;
  const swiss = (await load("switzerland-ages")).value;
  const sweden = (await load("sweden-deaths")).value;
  const wholes = {
    "germany": byYear("germany-ages", germany.years, germany.counts, 80),
    "switzerland": byYear("switzerland-ages", swiss.years, swiss.counts, 80),
    "sweden-exposure": byYear("sweden-deaths", sweden.years, sweden.exposure, 80),
    "sweden-deaths": byYear("sweden-deaths", sweden.years, sweden.deaths, 100),
  };
  const sets = assigned(BLOCKS, part).map(({ of, first, last }) => ({
    ...wholes[of],
    name: `${of}/${first}-${last}`,
    series: wholes[of].series.filter(({ name }) => Number(name) >= first && Number(name) <= last),
  }));
  const ofDeaths = ({ name }: KnownSet): boolean => name.startsWith("sweden-deaths");
  return { people: sets.filter((set) => !ofDeaths(set)), deaths: sets.filter(ofDeaths) };
}
