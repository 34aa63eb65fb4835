/** The larger jobs of `ungroup`: many years at once, districts that add to a total, and long series. */
import { Random, ungroup } from "unbin";
import { loadData } from "../../data/mod.ts";
import { edgesOf, loadSets, tablesOf } from "../../experiments/ungrouping/sets.ts";
import { range } from "../../lib/kernels/rows.ts";
import { sum } from "../../lib/math/statistics.ts";
import { agree, type BenchCase, bestOf, type Row } from "../harness/mod.ts";

const AGES = 100;
const WIDTH = 5;

type Timed = Row & { ours: number };

/** Yearly tables of simulated cohorts that differ in size and thin with age. */
async function years(count: number): Promise<Timed> {
  const random = new Random(1);
  const births = range(AGES + count).map(() => 50_000 * Math.exp(random.normal(0, 0.05)));
  const people = (age: number, year: number): number => births[AGES + year - age] * Math.exp(-((age / 82) ** 7));
  const from = range(AGES / WIDTH).map((band) => WIDTH * band);
  const tables = range(count).map((year) => ({
    period: 1970 + year,
    from,
    to: from.map((age) => age + WIDTH),
    values: from.map((first) => Math.round(sum(range(WIDTH).map((k) => people(first + k, year))))),
  }));
  const { ms } = await bestOf(1, () => ungroup(tables));
  return { what: `${AGES} simulated ages by ${count} years, together`, ours: ms };
}

async function districts(): Promise<Row> {
  const [set] = (await loadSets(loadData)).studied;
  const { tables } = tablesOf(set, edgesOf(set, WIDTH));
  const ages = range(set.series[0].truth.length);
  const sums = {
    from: ages,
    to: ages.map((age) => age + 1),
    values: ages.map((age) => sum(set.series.map(({ truth }) => truth[age]))),
  };
  const { ms, result } = await bestOf(1, () => ungroup(tables, { sums }));
  return {
    what: `${tables.length} districts that add to the nation's single years`,
    ours: ms,
    target: { atMost: 30_000 },
    agreement: agree([sum(result.estimate)], [sum(sums.values)], { relative: 1e-6 }),
  };
}

async function long(bins: number): Promise<Timed> {
  const random = new Random(1);
  const from = range(bins).map((i) => 10 * i);
  const values = from.map((x) => random.poisson(500 + 100 * Math.sin(x / 50)));
  const { ms } = await bestOf(1, () => ungroup({ from, to: from.map((x) => x + 10), values }, { step: 1 }));
  return { what: `A simulated series into ${(10 * bins).toLocaleString("en-GB")} cells`, ours: ms };
}

export default {
  title: "Ungrouping at length",
  async run() {
    const [fifty, hundred] = [await years(50), await years(100)];
    const [tenth, whole] = [await long(8800), await long(88_000)];
    return [
      { ...fifty, target: { atMost: 10_000 } },
      { what: "Twice the years", ours: hundred.ours / fifty.ours, unit: "times", target: { atMost: 2.5 } },
      await districts(),
      whole,
      { what: "Ten times the cells", ours: whole.ours / tenth.ours, unit: "times", target: { atMost: 12 } },
    ];
  },
} satisfies BenchCase;
