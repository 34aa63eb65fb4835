/** Real ages with simulated heaping: some people give a round age in place of their own. */
import { Random } from "unbin";
import { binned, naturalSpline } from "../../ungrouping/baselines.ts";
import { edgesOf, type Known, type KnownSet, loadSets, thinned } from "../../ungrouping/sets.ts";
import { AS_AGES, byYear, inYears, MISPLACED, misplaced } from "../age_sets.ts";
import { alternate, type Context, every, type Job } from "../job.ts";
import { ungroupEach } from "../library.ts";

/** The chance that an adult rounds. Children's ages are better known, so it rises to this over the first 30 years. */
const ROUNDING = { mild: 0.1, severe: 0.4 };
const ADULT = 30;
/** Of those who round, the share who go to the nearest ten. The others go to the nearest five. */
const TO_TENS = 0.4;

/** The ages as they are reported. Nobody rounds to an age beyond the table. */
export function heap({ name, truth }: Pick<Known, "name" | "truth">, chance: number): number[] {
  const random = new Random(`heaping of ${name}`);
  const reported = truth.slice();
  truth.forEach((people, age) => {
    const rounders = random.binomial(people, chance * Math.min(1, age / ADULT));
    const toTens = random.binomial(rounders, TO_TENS);
    for (const [unit, count] of [[10, toTens], [5, rounders - toTens]]) {
      const round = unit * Math.round(age / unit);
      if (round >= truth.length) continue;
      reported[age] -= count;
      reported[round] += count;
    }
  });
  return reported;
}

function heapedJob(set: KnownSet, degree: string, chance: number): Job {
  const reported = set.series.map((one) => heap(one, chance));
  const smoothed = (values: number[], edges: number[]): number[] => naturalSpline(edges, binned(edges, values));
  return {
    name: `heaped/${set.name}/${degree}`,
    data: [set.source],
    simulates: "heaping",
    unit: MISPLACED,
    summary: { name: "heaped ages" },
    cases: () =>
      set.series.map((one, k) =>
        misplaced(one, {
          "as reported": reported[k],
          "fives, spline": smoothed(reported[k], edgesOf(set, 5)),
          "centred fives, spline": smoothed(reported[k], edgesOf(set, 5, 3)),
          "centred tens, spline": smoothed(reported[k], edgesOf(set, 10, 5)),
        })
      ),
    solve: () => ungroupEach(set.series.map(({ name }, k) => inYears(reported[k], name)), { ...AS_AGES, heaped: true }),
  };
}

export async function heaped({ load, part }: Context): Promise<Job[]> {
  const [uk] = (await loadSets(load)).studied;
  const { years, counts } = (await load("switzerland-ages")).value;
  const sets = {
    uk: thinned(uk, 40),
    switzerland: byYear("switzerland-ages", every(5, years), every(5, counts), 90),
  };
  return Object.entries(sets).flatMap(([name, whole]) => {
    const set = { ...whole, name, series: alternate(whole.series, part) };
    return Object.entries(ROUNDING).map(([degree, chance]) => heapedJob(set, degree, chance));
  });
}
