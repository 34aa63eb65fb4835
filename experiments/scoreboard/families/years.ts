/** Tables of several years, fitted together. */
import { binned, monotoneSpline, naturalSpline, proRata } from "../../ungrouping/baselines.ts";
import { edgesOf, type Known, type KnownSet } from "../../ungrouping/sets.ts";
import { AS_AGES, byYear, inBands, inYears, loadBlocks, MISPLACED, misplaced, splines } from "../age_sets.ts";
import { assigned, type Context, every, type Job, mapOutcomes } from "../job.ts";
import { type Table, ungroupTogether } from "../library.ts";
import { pclm } from "../peers/pclm.ts";
import { deathsFrom, ratePeers } from "../rates.ts";

/** Swiss years that are taken as censuses, ten years apart. */
const CENSUSES = [{ first: 1880, last: 1940, part: "tune" }, { first: 1960, last: 2020, part: "report" }];

const yearOf = ({ name }: Known): number => Number(name);

function dated(table: Table, one: Known): Table {
  return { ...table, group: undefined, period: yearOf(one) };
}

function tablesOf(series: Known[], edges: number[]): Table[] {
  return series.map((one) => dated(inBands(one, edges), one));
}

function togetherJob(set: KnownSet, width: number): Job {
  const edges = edgesOf(set, width);
  return {
    name: `years/${set.name}/${width}/together`,
    data: [set.source],
    unit: MISPLACED,
    summary: { name: "years together, populations", peer: "natural spline" },
    control: `ages/${set.name}/${width}/alone`,
    cases: () => set.series.map((one) => misplaced(one, splines(edges, binned(edges, one.truth)))),
    solve: () => ungroupTogether(tablesOf(set.series, edges), AS_AGES),
  };
}

/** Deaths alone, with their exposure in single years, and with it in the same bands. */
function deathsJobs(set: KnownSet, width: number, exposures: number[][]): Job[] {
  const edges = edgesOf(set, width);
  const tables = tablesOf(set.series, edges);
  const base = { ...togetherJob(set, width), summary: { name: "years together, deaths" } };
  const withPeers = (peers: (deaths: number[], exposure: number[]) => Record<string, number[]>) => () =>
    set.series.map((one, k) =>
      misplaced(one, { ...splines(edges, binned(edges, one.truth)), ...peers(one.truth, exposures[k]) })
    );
  const fromRates = async (given: Table[], options = {}) =>
    mapOutcomes(
      await ungroupTogether(given, { ...AS_AGES, ...options }),
      (rates, k) => deathsFrom(rates, exposures[k]),
    );
  return [{
    ...base,
    cases: withPeers((deaths) => ({ "PCLM": pclm(edges, binned(edges, deaths)) })),
  }, {
    ...base,
    name: `years/${set.name}/${width}/exposure`,
    control: base.name,
    cases: withPeers((deaths, exposure) => ({ "PCLM": pclm(edges, binned(edges, deaths), exposure) })),
    solve: () => fromRates(tables, { exposure: set.series.map((one, k) => dated(inYears(exposures[k]), one)) }),
  }, {
    ...base,
    name: `years/${set.name}/${width}/rates`,
    control: undefined,
    cases: () => set.series.map((one, k) => misplaced(one, ratePeers(edges, one.truth, exposures[k]))),
    solve: () => fromRates(tables.map((table, k) => ({ ...table, exposure: binned(edges, exposures[k]) }))),
  }];
}

/** The middle year is given in single ages, and the others are scored. */
function oneFineJob(set: KnownSet, width: number): Job {
  const edges = edgesOf(set, width);
  const middle = set.series.length >> 1;
  const fine = set.series[middle];
  const smooth = (truth: number[]): number[] => monotoneSpline(edges, binned(edges, truth));
  // What a demographer would do: carry each cohort's excess over a smooth curve to the other years.
  const excess = smooth(fine.truth).map((value, age) => fine.truth[age] / value);
  const alongCohorts = (one: Known): number[] =>
    smooth(one.truth).map((value, age) => value * (excess[age - yearOf(one) + yearOf(fine)] ?? 1));
  return {
    name: `years/${set.name}/${width}/one-fine`,
    data: [set.source],
    unit: MISPLACED,
    summary: { name: "one year in single ages" },
    cases: () =>
      set.series.toSpliced(middle, 1).map((one) => {
        const totals = binned(edges, one.truth);
        const shifted = fine.truth.map((_, age) => age - yearOf(one) + yearOf(fine));
        const cohorts = shifted.map((then) => fine.truth[Math.min(Math.max(then, 0), shifted.length - 1)]);
        return misplaced(one, {
          ...splines(edges, totals),
          "pro rata by cohort": proRata(edges, totals, cohorts),
          "spline × cohort": proRata(edges, totals, alongCohorts(one)),
        });
      }),
    async solve() {
      const tables = tablesOf(set.series, edges).with(middle, dated(inYears(fine.truth), fine));
      return (await ungroupTogether(tables, AS_AGES)).toSpliced(middle, 1);
    },
  };
}

/** Every tenth year is given in bands, and the years between them are scored. */
function betweenJob(set: KnownSet, width: number): Job {
  const edges = edgesOf(set, width);
  const censuses = every(10, set.series);
  const isBetween = (_: unknown, k: number): boolean => k % 10 !== 0;
  const peersAt = (k: number): Record<string, number[]> => {
    const since = k % 10;
    const [before, after] = [k - since, k - since + 10].map((j) =>
      naturalSpline(edges, binned(edges, set.series[j].truth))
    );
    const blend = (early: number, late: number): number => early + (late - early) * since / 10;
    const byAge = before.map((value, age) => blend(value, after[age]));
    // A cohort that is in only one of the two tables is interpolated by age.
    const byCohort = byAge.map((value, age) => blend(before[age - since], after[age - since + 10]) || value);
    return { "splines, linear by age": byAge, "splines, linear by cohort": byCohort };
  };
  return {
    name: `years/${set.name}/${width}/between`,
    data: [set.source],
    unit: MISPLACED,
    summary: { name: "years between censuses" },
    cases: () => set.series.flatMap((one, k) => isBetween(one, k) ? misplaced(one, peersAt(k)) : []),
    async solve() {
      const periods = set.series.map(yearOf);
      const answers = await ungroupTogether(tablesOf(censuses, edges), { ...AS_AGES, periods }, periods.length);
      return answers.filter(isBetween);
    },
  };
}

function censusJobs(set: KnownSet): Job[] {
  const censuses = [5, 10].map((width) => ({
    ...togetherJob({ ...set, series: every(10, set.series) }, width),
    name: `years/${set.name}/${width}/censuses`,
    summary: { name: "censuses ten years apart" },
    control: undefined,
  }));
  // Thirty years are enough to fill in, and take half the time.
  return [...censuses, betweenJob({ ...set, series: set.series.slice(-31) }, 5)];
}

export async function years(context: Context): Promise<Job[]> {
  const { people, deaths } = await loadBlocks(context);
  const sweden = (await context.load("sweden-deaths")).value;
  const swiss = (await context.load("switzerland-ages")).value;
  const swissYears = byYear("switzerland-ages", swiss.years, swiss.counts, 80);
  const exposuresOf = ({ series }: KnownSet): number[][] =>
    series.map((one) => sweden.exposure[sweden.years.indexOf(yearOf(one))].slice(0, one.truth.length));
  return [
    ...people.flatMap((set) => [togetherJob(set, 5), togetherJob(set, 10), oneFineJob(set, 5)]),
    ...deaths.flatMap((set) => [5, 10].flatMap((width) => deathsJobs(set, width, exposuresOf(set)))),
    ...assigned(CENSUSES, context.part).flatMap(({ first, last }) =>
      censusJobs({
        ...swissYears,
        name: `switzerland/${first}-${last}`,
        series: swissYears.series.filter((one) => yearOf(one) >= first && yearOf(one) <= last),
      })
    ),
  ];
}
