/** Shapes learned from other series in single years. */
import type { DataName } from "../../../data/mod.ts";
import { sum } from "../../../lib/math/statistics.ts";
import { binned, proRata } from "../../ungrouping/baselines.ts";
import { edgesOf, type KnownSet, loadSets, thinned } from "../../ungrouping/sets.ts";
import { byYear, inBands, inYears, MISPLACED, misplaced, splines } from "../age_sets.ts";
import { alternate, type Context, every, type Job } from "../job.ts";
import { ungroupEach } from "../library.ts";

/** With no `examples` this is the control, which shows what they gain or cost. */
function examplesJob(set: KnownSet, width: number, label: string, examples?: KnownSet): Job {
  const edges = edgesOf(set, width);
  const stem = `examples/${set.name}/${width}`;
  const profile = examples && set.series[0].truth.map((_, age) => sum(examples.series.map(({ truth }) => truth[age])));
  const data: DataName[] = examples ? [set.source, examples.source] : [set.source];
  return {
    name: `${stem}/${label}`,
    data,
    unit: MISPLACED,
    summary: { name: `examples: ${label}` },
    control: examples && `${stem}/none`,
    cases: () =>
      set.series.map((one) => {
        const totals = binned(edges, one.truth);
        return misplaced(one, {
          ...splines(edges, totals),
          ...profile && { "pro rata": proRata(edges, totals, profile) },
        });
      }),
    solve: () =>
      ungroupEach(
        set.series.map((one) => inBands(one, edges)),
        examples ? { examples: examples.series.map(({ name, truth }) => inYears(truth, name)) } : {},
      ),
  };
}

/** `count` of a set's series, evenly spaced. */
function some(set: KnownSet, count: number): KnownSet {
  const stride = Math.floor(set.series.length / count);
  return { ...set, series: every(stride, set.series).slice(0, count) };
}

export async function examples({ load, part }: Context): Promise<Job[]> {
  const { studied: [uk, newcastle], further: [otherRows] } = await loadSets(load);
  const swiss = (await load("switzerland-ages")).value;
  const odd = { ...uk, series: uk.series.filter((_, row) => row % 2 === 1) };
  const districts = { ...uk, name: "uk", series: alternate(every(2, uk.series), part) };
  const smallAreas = { ...newcastle, name: "newcastle", series: alternate(newcastle.series, part) };
  const elsewhere = some(byYear("switzerland-ages", swiss.years, swiss.counts, 90), 30);
  return [
    ...[5, 10, 15].flatMap((width) => [
      examplesJob(districts, width, "none"),
      examplesJob(districts, width, "all", odd),
      examplesJob(districts, width, "thirty", some(odd, 30)),
      examplesJob(districts, width, "three", some(odd, 3)),
      examplesJob(districts, width, "elsewhere", elsewhere),
    ]),
    ...[5, 10].flatMap((width) => [
      examplesJob(smallAreas, width, "none"),
      examplesJob(smallAreas, width, "small-counts", thinned(otherRows, 100)),
    ]),
  ];
}
