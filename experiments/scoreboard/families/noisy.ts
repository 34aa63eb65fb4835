/** Real ages with simulated noise: a survey's weights, and the noise of a private histogram. */
import { Random } from "unbin";
import { sum } from "../../../lib/math/statistics.ts";
import { binned, flat, monotoneSpline } from "../../ungrouping/baselines.ts";
import { edgesOf, type KnownSet, loadSets, setOf, thinned } from "../../ungrouping/sets.ts";
import { inBands, MISPLACED, misplaced, splines } from "../age_sets.ts";
import { alternate, type Context, type Job } from "../job.ts";
import { ungroupEach } from "../library.ts";

const RESPONDENTS = 2000;
/** The shape of the weights' gamma distribution. It gives a design effect of 1 + 1/shape. */
const WEIGHT_SHAPE = 2;
const EPSILON = 0.1;
/** The releases of each set. The one census area has its noise drawn this many times. */
const RELEASES = 16;

/** The truth is the survey's own weighted count at each age. */
function surveyJob(set: KnownSet, width: number): Job {
  const edges = edgesOf(set, width);
  const surveys = set.series.map(({ name, truth }) => {
    const random = new Random(`survey of ${name}`);
    const meanWeight = sum(truth) / RESPONDENTS;
    const sampled = truth.map((people) => random.poisson(people / meanWeight));
    return { name, truth: sampled.map((n) => n && meanWeight * random.gamma(n * WEIGHT_SHAPE) / WEIGHT_SHAPE) };
  });
  return {
    name: `noisy/survey/${set.name}/${width}`,
    data: [set.source],
    simulates: "sample and weights",
    unit: MISPLACED,
    summary: { name: "survey-weighted counts" },
    cases: () => surveys.map((one) => misplaced(one, splines(edges, binned(edges, one.truth)))),
    solve: () => ungroupEach(surveys.map((one) => inBands(one, edges))),
  };
}

/** Each count gets Laplace noise of scale 1/ε, which is the difference of two exponential draws. */
function privateJob(set: KnownSet, width: number): Job {
  const edges = edgesOf(set, width);
  const noisy = new Map(set.series.map(({ name, truth }) => {
    const random = new Random(`release of ${name}`);
    return [name, binned(edges, truth).map((count) => count + (random.gamma(1) - random.gamma(1)) / EPSILON)];
  }));
  const tens = edgesOf(set, 10);
  const clipped = (values: number[]): number[] => values.map((value) => Math.max(value, 0));
  return {
    name: `noisy/private/${set.name}/${width}`,
    data: [set.source],
    simulates: `noise at ε = ${EPSILON}`,
    unit: MISPLACED,
    summary: { name: "private histograms" },
    cases: () =>
      set.series.map((one) => {
        const values = noisy.get(one.name)!;
        return misplaced(one, {
          "clipped at zero": flat(edges, clipped(values)),
          "tens, clipped, spline": monotoneSpline(tens, clipped(binned(tens, flat(edges, values)))),
        });
      }),
    solve: () =>
      ungroupEach(
        set.series.map((one) => ({ ...inBands(one, edges), values: noisy.get(one.name)!, sd: Math.SQRT2 / EPSILON })),
      ),
    figures: (answered) => ({
      "total over the noisy total": sum(answered.flatMap(({ estimate }) => estimate)) /
        sum(answered.flatMap(({ name }) => noisy.get(name)!)),
    }),
  };
}

export async function noisy({ load, part }: Context): Promise<Job[]> {
  const [uk, newcastle] = (await loadSets(load)).studied;
  const { counts } = (await load("census-ages")).value;
  const releases = Array.from({ length: RELEASES }, (_, k) => `census area, draw ${k + 1}`);
  const census = setOf({ name: "", source: "census-ages", unit: "People" }, releases, releases.map(() => counts), 100);
  const split = (name: string, set: KnownSet): KnownSet => ({ ...set, name, series: alternate(set.series, part) });
  const smallAreas = [split("census-area", census), split("newcastle", thinned(newcastle, RELEASES))];
  return [
    ...[5, 10].map((width) => surveyJob(split("uk", thinned(uk, 80)), width)),
    ...smallAreas.flatMap((set) => [1, 10].map((width) => privateJob(set, width))),
  ];
}
