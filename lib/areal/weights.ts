/** The ancillary weight in each cell, from the targets or from a weight map. */
import { nonNegative, perItem } from "../base/checks.ts";
import { InputError, show } from "../base/errors.ts";
import { times, vector } from "../linalg/mod.ts";
import { cellsOf, gather } from "../linalg/sums.ts";
import { sum } from "../math/statistics.ts";
import { type Layout, onCells } from "./layout.ts";
import type { WeightMap } from "./weight_map.ts";
import { someOf } from "./zones.ts";

export interface Weights {
  /** Each cell's weight. It is never quite zero, since the count may say that someone is there. */
  amounts: Float64Array;
  /** Each source's weight as it was given, which may be zero. */
  ofSources: Float64Array;
  notes: string[];
}

/** The weights as the user gave them. */
export interface GivenWeights {
  targets?: Float64Array;
  sources?: Float64Array;
  map?: WeightMap;
}

/** A weight of zero counts as this share of the density of its source, or of the map if that has none. */
const LEAST = 1e-4;
/** Targets may hold this much more than their source's own weight before it is worth a note. */
const TOLERANCE = 1.02;

export function checkWeights(
  given: { targets?: unknown; sources?: unknown; map?: WeightMap },
  counts: { sources: number; targets: number },
): GivenWeights {
  const { targets, sources, map } = given;
  if (map !== undefined && typeof map?.totalsOver !== "function") {
    throw new InputError(`\`weightMap\` is ${show(map)}. Give it await readWeightMap(…).`);
  }
  if (map && targets !== undefined) {
    throw new InputError("There is both a `weightMap` and a weight for each target. Give one of them.");
  }
  if (sources !== undefined && targets === undefined) {
    throw new InputError("The sources' own weight is of use only beside the targets'. Give the targets a `weight`.");
  }
  return {
    map,
    targets: targets === undefined ? undefined : perItem(targets, "weight", counts.targets, nonNegative),
    sources: sources === undefined ? undefined : perItem(sources, "The source's weight", counts.sources, nonNegative),
  };
}

/** Gives the cells in no target what the targets leave of each source's own weight. Returns the sources that have less. */
function fillRest(amounts: Float64Array, own: Float64Array, { overlay, inSources, cells, sources }: Layout): string[] {
  const isRest = (j: number): boolean => overlay.cells[j].targets.length === 0;
  const taken = gather(inSources, amounts.map((amount, j) => isRest(j) ? 0 : amount));
  const areas = gather(inSources, cells.volume.map((area, j) => isRest(j) ? area : 0));
  own.forEach((total, i) => {
    const density = Math.max(0, total - taken[i]) / areas[i];
    for (const j of cellsOf(inSources, i)) if (isRest(j)) amounts[j] = density * cells.volume[j];
  });
  return sources.ids.filter((_, i) => areas[i] > 0 && taken[i] > TOLERANCE * own[i]);
}

/** Each cell's weight, or undefined if no weights were given. */
export async function weigh(layout: Layout, given: GivenWeights): Promise<Weights | undefined> {
  const { overlay, cells, inSources, targets } = layout;
  if (!given.map && !given.targets) return undefined;
  const amounts = given.map
    ? perItem(await given.map.totalsOver(overlay.cells), "What `weightMap` gave", overlay.cells.length, nonNegative)
    : times(cells.volume, onCells(layout, given.targets!.map((weight, t) => weight / targets.shapes[t].volume)));
  const exceeded = given.sources ? fillRest(amounts, given.sources, layout) : [];
  const ofSources = gather(inSources, amounts);
  const areas = gather(inSources, cells.volume);
  const overall = sum(ofSources) / sum(areas);
  if (!(overall > 0)) throw new InputError("Every weight within the sources is zero. Choose another weight, or none.");
  const floors = vector(amounts.length, (j) => {
    const source = overlay.parts[overlay.cells[j].part]?.zones[0];
    return LEAST * cells.volume[j] * (ofSources[source] / areas[source] || overall);
  });
  const notes = exceeded.length
    ? [`Some sources have less weight than the targets within them, which so get all of them: ${someOf(exceeded)}.`]
    : [];
  return { amounts: amounts.map((amount, j) => Math.max(amount, floors[j])), ofSources, notes };
}
