/** A private release as the bins that `ungroup` takes. That reads only what was released, so it spends nothing. */
import { inherit } from "../base/caveats.ts";
import { InputError } from "../base/errors.ts";
import { groupBy } from "../base/lists.ts";
import { ReleasedCurve } from "./curve/released_curve.ts";
import { RELEASE_FORMAT } from "./format.ts";
import { ReleasedBins } from "./released_bins.ts";
import { releaseFromJSON } from "./restore.ts";

type NoisySeries = { group?: string } & Record<"from" | "to" | "values" | "sd", number[]>;

/** The bins of a release, or of the parsed JSON of one. Undefined for whatever is no release. */
export function releasedBinsIn(source: unknown): ReleasedBins | undefined {
  const { format, guarantee, tabulate } = (source ?? {}) as Record<string, unknown>;
  const isSaved = format === RELEASE_FORMAT.format;
  if (!isSaved && !(guarantee && typeof tabulate === "function")) return undefined;
  const release = isSaved ? releaseFromJSON(source as object) : source;
  const bins = release instanceof ReleasedCurve ? release.bins : release;
  if (bins instanceof ReleasedBins && bins.measurements[0]?.region.dimension === 1) return bins;
  throw new InputError(
    "This release has no bins along one axis. Give counts, totals or means that were released with edges.",
  );
}

/** A series for each group, with the noise as its standard errors. Counts are the default kind. */
export function seriesIn(bins: ReleasedBins): { kind?: "total" | "mean"; series: NoisySeries[] } {
  const series = Array.from(groupBy(bins.values.keys(), (i) => bins.group?.[i]), ([group, own]) =>
    inherit({
      group,
      from: own.map((i) => bins.measurements[i].region.low[0]),
      to: own.map((i) => bins.measurements[i].region.high[0]),
      values: inherit(own.map((i) => bins.values[i]), bins),
      sd: own.map((i) => bins.sd[i]),
    }, bins));
  return { kind: bins.statistic === "count" ? undefined : bins.statistic, series };
}
