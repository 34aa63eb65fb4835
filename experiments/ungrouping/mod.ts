/** `ungroup`, with its defaults, beside the usual ways to split age bands. */
import { type Table, table } from "unbin";
import { extent } from "../../lib/math/statistics.ts";
import type { Experiment } from "../mod.ts";
import { BASELINES, bestBaseline, type Contest, type Entry } from "./contest.ts";
import { compareCoverage } from "./coverage.ts";
import { gains, typicalSeries } from "./figures.ts";
import { againstPeers, SUBSAMPLE } from "./peers.ts";
import { type KnownSet, loadSets, thinned } from "./sets.ts";

/** Each is a width, and the first edge above zero if that is not the width. */
const USUAL_BANDS = [[5], [10]], OTHER_BANDS = [[3], [5, 2], [10, 5], [15]];

function errorTable(contests: Contest[]): Table {
  return table({
    columns: ["Set, band width", "Series", ...Object.keys(BASELINES), "ungroup", "ungroup with a reference"],
    rows: contests.map((
      { name, set, baselines, alone, referred },
    ) => [name, set.series.length, ...Object.values(baselines), alone.error, referred.error]),
  }, { digits: 3 });
}

function coverages(contests: Contest[]): { name: string; coverage: number }[] {
  return contests.flatMap(({ name, alone, referred }) => [
    { name: `${name}, with no reference`, coverage: alone.coverage },
    { name: `${name}, with a reference`, coverage: referred.coverage },
  ]);
}

function entries(sets: KnownSet[], bands: number[][], most: number): Entry[] {
  return sets.flatMap((set) => bands.map(([width, offset]) => ({ set: thinned(set, most), width, offset })));
}

export default {
  title: "Ungrouping published tables",
  question: "Does ungroup recover single years of age from bands better than splines, Sprague's multipliers and " +
    "PCLM, and do its intervals hold the truth? Its defaults were chosen on half of these series, so the " +
    "scoreboard, which holds the other half out, is the fairer test.",
  async run(context) {
    const { studied, further } = await loadSets(context.data);
    const [most, mostChecked] = context.full ? [Infinity, Infinity] : [8, 2], caveat = context.full ? "" : SUBSAMPLE;
    context.settings({
      usualBands: USUAL_BANDS,
      otherBands: OTHER_BANDS,
      mostSeries: context.full ? "all" : { main: most, checks: mostChecked },
    });
    const task = { module: new URL("./contest.ts", import.meta.url), name: "contest" };
    const usual = entries(studied, USUAL_BANDS, most);
    const others = [...entries(further, USUAL_BANDS, mostChecked), ...entries(studied, OTHER_BANDS, mostChecked)];
    const contests = await context.replicates<Contest>("Ungrouping", task, [...usual, ...others]);
    const main = contests.slice(0, usual.length), checks = contests.slice(usual.length);
    const show = (id: string, shown: Table, caption: string): void =>
      context.table(id, caveat ? shown.withNote(caveat) : shown, { caption });

    context.figure("typical", await typicalSeries(main.filter(({ edges }) => edges[1] === 10)), {
      caption: "Single years from ten-year bands, with the error in brackets. Each row is the series of its set with " +
        "the median error when there is no reference. The reference is the sum of the set's other series.",
    });
    context.figure("gains", caveat ? gains(main).withNote(caveat) : gains(main), {
      caption: "The error beside that of the best of the flat split and the two splines. Below zero is better.",
    });
    show(
      "errors",
      errorTable(main),
      "100 Σ|estimate − truth| / Σ truth, averaged over the series, all computed in this run. The splines interpolate " +
        "the cumulative counts. The defaults of ungroup were chosen on half of these series, which flatters it.",
    );
    againstPeers(context, main);
    const ahead = main.filter((one) => one.alone.error < bestBaseline(one)).length;
    const held = extent(main.map((one) => one.alone.coverage)).map(Math.round);
    context.finding(
      `With no reference, ungroup is ahead of the even split and both splines on ${ahead} of the ${main.length} ` +
        `main tables, and its 95% intervals hold ${held.join("–")}% of the true single years.`,
      "gains",
    );
    compareCoverage(context, "Main table", coverages(main), { needsFull: true });

    show(
      "checks",
      errorTable(checks),
      "The same errors (%) on further tables. The first four rows are other " +
        "series, though of the same places. The rest cut the main table's series into other bands.",
    );
    const ratio = (one: Contest): number => one.alone.error / bestBaseline(one);
    const worst = checks.reduce((a, b) => ratio(b) > ratio(a) ? b : a);
    context.compare({
      quantity: "Checks, no reference: highest ratio of our error to the best baseline's",
      ours: ratio(worst),
      atMost: 1.05,
      needsFull: true,
      note: `The case is ${worst.name}. The target is the main table's. ` +
        "Sprague and PCLM have no figures for these tables.",
    });
    compareCoverage(context, "Checks", coverages(checks), { needsFull: true });
    show(
      "coverage",
      table({
        columns: ["Set, band width", "No reference", "With a reference"],
        rows: contests.map((
          one,
        ) => [one.name, one.alone.coverage, one.referred.coverage]),
      }, { digits: 3 }),
      "The per cent of true single years that lie in their 95% intervals.",
    );
  },
} satisfies Experiment;
