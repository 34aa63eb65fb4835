/** The Gini coefficient, mean and median of incomes in bands. */
import type { IncomeTable } from "../../../data/sets/incomes.ts";
import { sum } from "../../../lib/math/statistics.ts";
import { alternate, type Context, type Job, mapOutcomes, once, type Part } from "../job.ts";
import { statisticsOf } from "../library.ts";
import { type IncomeFigures, midpointsAndPareto, splineBins } from "../peers/incomes.ts";

const EIGHT_BANDS = [0, 10, 20, 30, 40, 50, 75, 100].map((thousands) => 1000 * thousands);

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

/** A job for each figure. They share one fit of the whole set, whose time goes to the first that runs. */
function figureJobs({ set, from, tables }: Banded, withMean: boolean, part: Part): Job[] {
  const names: (keyof IncomeFigures)[] = withMean ? ["gini", "median"] : ["gini", "mean", "median"];
  const wanted = alternate([...tables.keys()], part);
  const to = [...from.slice(1), Infinity];
  const given = tables.map(({ id, counts, mean }) => ({
    group: id,
    from,
    to,
    values: counts,
    ...withMean && { mean },
  }));
  const outcomes = once(() => statisticsOf(given, { variable: "income" }, { names, wanted }));
  const peers = once(() =>
    wanted.map((k) => ({
      "splinebins": splineBins(from, tables[k].counts, withMean ? tables[k].mean : undefined),
      "midpoints and Pareto": midpointsAndPareto(from, tables[k].counts),
    }))
  );
  return names.map((figure, j) => ({
    name: `incomes/${set}/${from.length}/${withMean ? "known-mean" : "alone"}/${figure}`,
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
  }));
}

export async function incomes({ load, part }: Context): Promise<Job[]> {
  const { from, counties, surveys } = (await load("incomes")).value;
  return [{ set: "counties", from, tables: counties }, { set: "surveys", from, tables: surveys }]
    .flatMap((sixteen) => [sixteen, inEightBands(sixteen)])
    .flatMap((banded) => [false, true].flatMap((withMean) => figureJobs(banded, withMean, part)));
}
