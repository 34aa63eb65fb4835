/** Series in bands that add up to known single years. */
import { sum } from "../../../lib/math/statistics.ts";
import { binned, monotoneSpline, proRata } from "../../ungrouping/baselines.ts";
import { edgesOf, type Known, type KnownSet, loadSets, setOf } from "../../ungrouping/sets.ts";
import { inBands, inYears, MISPLACED, misplaced } from "../age_sets.ts";
import { alternate, type Answer, type Case, type Context, every, type Job } from "../job.ts";
import { ungroupTogether } from "../library.ts";

const RAKING_ROUNDS = 20;

function sumOf(rows: number[][]): number[] {
  return rows[0].map((_, age) => sum(rows.map((row) => row[age])));
}

/** The peers share by the sums, or scale splines in turn to the sums and to the bands. */
function casesOf(series: Known[], edges: number[]): Case[] {
  const known = sumOf(series.map(({ truth }) => truth));
  const totals = series.map(({ truth }) => binned(edges, truth));
  let raked = totals.map((own) => monotoneSpline(edges, own));
  for (let round = 0; round < RAKING_ROUNDS; round++) {
    const reached = sumOf(raked);
    raked = raked.map((row, k) =>
      proRata(edges, totals[k], row.map((value, age) => value * known[age] / reached[age]))
    );
  }
  return series.map((one, k) =>
    misplaced(one, { "pro rata": proRata(edges, totals[k], known), "raked splines": raked[k] })
  );
}

/** Each of `wholes` is fitted in one call. `scored` picks from the series of them all. */
function sumsJob(wholes: KnownSet[], width: number, scored: <T>(items: T[]) => T[]): Job {
  const edges = edgesOf(wholes[0], width);
  return {
    name: `sums/${wholes[0].name}/${width}`,
    data: [wholes[0].source],
    unit: MISPLACED,
    summary: { name: "known sums" },
    cases: () => scored(wholes.flatMap(({ series }) => casesOf(series, edges))),
    async solve() {
      const answers: Answer[] = [];
      for (const { series } of wholes) {
        const sums = inYears(sumOf(series.map(({ truth }) => truth)));
        answers.push(...await ungroupTogether(series.map((one) => inBands(one, edges)), { sums }));
      }
      return scored(answers);
    },
  };
}

export async function sums({ load, part }: Context): Promise<Job[]> {
  const [uk] = (await loadSets(load)).studied;
  const { years, men, women } = (await load("switzerland-ages")).value;
  const about = { name: "swiss-sexes", source: "switzerland-ages", unit: "People" } as const;
  const sexes = alternate(every(10, [...years.keys()]), part).map((k) =>
    setOf(about, [`men, ${years[k]}`, `women, ${years[k]}`], [men[k], women[k]], 90)
  );
  return [
    ...[5, 10, 15].map((width) => sumsJob([{ ...uk, name: "uk" }], width, (items) => alternate(items, part))),
    ...[5, 10].map((width) => sumsJob(sexes, width, (items) => items)),
  ];
}
