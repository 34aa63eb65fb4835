/** The Gini coefficient, mean and median of incomes in bands. */
import type { IncomeTable } from "../../../data/sets/incomes.ts";
import { sum } from "../../../lib/math/statistics.ts";
import { alternate, type Context, type Job, mapOutcomes, once, type Part } from "../job.ts";
import { statisticsOfAll } from "../library.ts";
import { type IncomeFigures, midpointsAndPareto, splineBins } from "../peers/incomes.ts";

const EIGHT_BANDS = [0, 10, 20, 30, 40, 50, 75, 100].map((thousands) => 1000 * thousands);

/**
 * The Gini errors of R's own splinebins on the whole of the real sets, without and with the mean. Ours of that name
 * come within 2% of the first and 11% of the second, so the rows show both.
 */
const SPLINEBINS_IN_R: Record<string, [number, number]> = {
  "counties/16": [2.04, 0.88],
  "counties/8": [3.99, 1.62],
  "surveys/16": [3.04, 0.94],
  "surveys/8": [8.21, 1.25],
};

interface Banded {
  set: string;
  from: number[];
  tables: IncomeTable[];
}

function inEightBands({ set, from, tables }: Banded): Banded {
  const starts = EIGHT_BANDS.map((bound) => from.indexOf(bound));
  const merged = (counts: number[]): number[] => starts.map((start, i) => sum(counts.slice(start, starts[i + 1])));
  return { set, from: EIGHT_BANDS, tables: tables.map((table) => ({ ...table, counts: merged(table.counts) })) };
}

/** A job for each figure. They share one fit of the whole part, whose time goes to the first that runs. */
function figureJobs(
  { set, from, tables }: Banded,
  withMean: boolean,
  { part, real }: { part: Part; real: boolean },
): Job[] {
  const stem = `${set}/${from.length}`;
  const quoted = { "splinebins in R, quoted for the whole set:": SPLINEBINS_IN_R[stem][Number(withMean)] };
  const names: (keyof IncomeFigures)[] = withMean ? ["gini", "median"] : ["gini", "mean", "median"];
  const wanted = alternate([...tables.keys()], part);
  const to = [...from.slice(1), Infinity];
  const given = wanted.map((k) => tables[k]).map(({ id, counts, mean }) => ({
    group: id,
    from,
    to,
    values: counts,
    ...withMean && { mean },
  }));
  const outcomes = once(() => statisticsOfAll(given, { variable: "income" }, names));
  const peers = once(() =>
    wanted.map((k) => ({
      "splinebins": splineBins(from, tables[k].counts, withMean ? tables[k].mean : undefined),
      "midpoints and Pareto": midpointsAndPareto(from, tables[k].counts),
    }))
  );
  return names.map((figure, j) => ({
    name: `incomes/${stem}/${withMean ? "known-mean" : "alone"}/${figure}`,
    data: ["incomes"],
    unit: "% off",
    summary: { name: `incomes, ${set}, ${figure}`, peer: "splinebins" },
    cases: () =>
      wanted.map((k, i) => ({
        name: tables[k].id,
        truth: [tables[k][figure]],
        scale: tables[k][figure] / 100,
        peers: Object.fromEntries(Object.entries(peers()[i]).map(([peer, figures]) => [peer, [figures[figure]]])),
      })),
    solve: async () => mapOutcomes(await outcomes(), (values) => [values[j]]),
    figures: real && figure === "gini" ? () => quoted : undefined,
  }));
}

export async function incomes({ load, part }: Context): Promise<Job[]> {
  const { value: { from, counties, surveys }, simulated } = await load("incomes");
  return [{ set: "counties", from, tables: counties }, { set: "surveys", from, tables: surveys }]
    .flatMap((sixteen) => [sixteen, inEightBands(sixteen)])
    .flatMap((banded) => [false, true].flatMap((withMean) => figureJobs(banded, withMean, { part, real: !simulated })));
}
