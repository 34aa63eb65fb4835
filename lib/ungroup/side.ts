/** Side information, on the cells of a series: an exposure, references and examples. */
import { InputError } from "../base/errors.ts";
import { learnShape, type Shape } from "../kernels/examples.ts";
import { gather } from "../linalg/sums.ts";
import { formatEdge } from "../math/calendar.ts";
import { extent, median, sum } from "../math/statistics.ts";
import { widthsOf } from "./edges.ts";
import type { Frame } from "./layout.ts";
import { binName, type Bins, type Kind, type Settings } from "./series.ts";

export interface Side {
  /** Each cell's exposure if there is one, and otherwise its width. */
  mass: Float64Array;
  exposure?: Float64Array;
  /** Each reference's amount in each cell, and the typical width of its own bins. */
  references: { name: string; amounts: Float64Array; binWidth: number }[];
  shape?: Shape;
}

/** Ungroups a profile that is coarser than some cells, and gives its amount in each. */
export type Refine = (profile: Bins, cuts: Float64Array, kind: Kind) => Generator<void, Float64Array>;

/** The amount of a profile in each cell, if every cell is made of whole bins of it. */
function added({ from, to, values }: Bins, cuts: Float64Array, kind: Kind): Float64Array | undefined {
  const amounts = new Float64Array(cuts.length - 1);
  const covered = new Float64Array(amounts.length);
  const slack = 1e-9 * (cuts[1] - cuts[0]);
  for (let i = 0, j = 0; i < from.length; i++) {
    while (j < amounts.length && cuts[j + 1] <= from[i] + slack) j++;
    if (j === amounts.length || to[i] <= cuts[0] + slack) continue;
    if (from[i] < cuts[j] - slack || to[i] > cuts[j + 1] + slack) return undefined;
    amounts[j] += kind === "mean" ? values[i] * (to[i] - from[i]) : values[i];
    covered[j] += to[i] - from[i];
  }
  const isExact = covered.every((length, j) => Math.abs(length / (cuts[j + 1] - cuts[j]) - 1) < 1e-6);
  return isExact && (kind !== "count" || amounts.every((amount) => amount >= 0)) ? amounts : undefined;
}

/** The amount of a profile in each cell. `name` is how messages call it. */
export function* onCells(
  profile: Bins,
  cuts: Float64Array,
  { kind, name, refine }: { kind: Kind; name: string; refine: Refine },
): Generator<void, Float64Array> {
  const [low, high] = [cuts[0], cuts.at(-1)!];
  const end = extent(profile.to)[1];
  // Weeks seldom start when a year does, so dates may fall short by less than one of their own bins.
  const slack = profile.dateUnit ? 0.9 * (profile.to[0] - profile.from[0]) : 1e-9 * (cuts[1] - cuts[0]);
  if (profile.from[0] > low + slack || end < high - slack) {
    const [own, table] = [[profile.from[0], end], [low, high]].map((ends) =>
      ends.map((edge) => formatEdge(edge, profile.dateUnit)).join(" to ")
    );
    const remedy = profile.dateUnit
      ? ", or shorten the table"
      : `, in the same units${end < high ? ", or lower `upper`" : ""}`;
    throw new InputError(
      `The ${name} runs from ${own}, which does not cover the table's ${table}. Give one that does${remedy}.`,
    );
  }
  return added(profile, cuts, kind) ?? (yield* refine({ ...profile, exposure: undefined }, cuts, kind));
}

/** Each cell's exposure, if there is one. It is never quite zero, so that a cell without any still has a rate. */
function* exposureOf(
  source: Bins,
  frame: Frame,
  settings: Settings,
  refine: Refine,
): Generator<void, Float64Array | undefined> {
  const { bins, cuts, sums } = frame;
  const given = settings.exposure ??
    (source.exposure && { ...source, values: source.exposure, sd: source.sd.map(() => 0) });
  if (!given) return undefined;
  const exposure = yield* onCells({ ...given, mean: undefined, binMeans: undefined }, cuts, {
    kind: "count",
    name: "exposure",
    refine,
  });
  const least = 1e-15 * sum(exposure);
  const empty = gather(sums, exposure).findIndex((amount, i) =>
    amount === 0 && (bins.values[i] !== 0 || least === 0) && bins.sd[i] === 0
  );
  if (empty >= 0) {
    throw new InputError(
      `The exposure is zero in ${binName(bins, empty)}, whose value is ${bins.values[empty]}. Correct one of them.`,
    );
  }
  return exposure.map((amount) => Math.max(amount, least));
}

/** The shape of the examples on some cells. */
export function* shapeOn(examples: readonly Bins[], cuts: Float64Array, refine: Refine): Generator<void, Shape> {
  const fine: Float64Array[] = [];
  for (const example of examples) {
    const name = example.group === undefined ? "example" : `example "${example.group}"`;
    fine.push(yield* onCells(example, cuts, { kind: "count", name, refine }));
  }
  const populated = fine.filter((counts) => sum(counts) > 0);
  if (populated.length === 0) {
    throw new InputError("Every example is empty over the table's range. Give others, or none.");
  }
  return learnShape(populated);
}

export function* sideOf(source: Bins, frame: Frame, settings: Settings, refine: Refine): Generator<void, Side> {
  const exposure = yield* exposureOf(source, frame, settings, refine);
  const references: Side["references"] = [];
  // An indicator of counts over time may have either sign.
  const isIndicator = settings.kind === "count" && frame.variables.time === 1;
  const kind = settings.kind === "share" ? "mean" : isIndicator ? "total" : settings.kind;
  for (const profile of settings.references) {
    const given = settings.references.length > 1 ? profile.group! : "reference";
    const name = references.some((other) => other.name === given) ? `${given} ${references.length + 1}` : given;
    const amounts = yield* onCells(profile, frame.cuts, { kind, name: "reference", refine });
    references.push({ name, amounts, binWidth: median(widthsOf(profile)) });
  }
  const shape = settings.shape ?? (settings.examples && (yield* shapeOn(settings.examples, frame.cuts, refine)));
  return { mass: exposure ?? frame.cells.volume, exposure, references, shape };
}
