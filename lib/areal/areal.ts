import { knownOptions, oneOf, probability } from "../base/checks.ts";
import { rethrowAt, show } from "../base/errors.ts";
import { runSteps, stagesOf } from "../base/work.ts";
import { checkCovariates, withPatterns } from "./covariates.ts";
import {
  type ArealOptions,
  type ArealSource,
  type ArealSources,
  type ArealTarget,
  checkExposure,
  checkKnown,
  KINDS,
  namesOf,
  type TargetZones,
} from "./inputs.ts";
import { layOut } from "./layout.ts";
import { MapModel } from "./model.ts";
import { nest } from "./nesting.ts";
import { overlay } from "./overlay.ts";
import type { ArealEstimate } from "./result.ts";
import { moveExposure, transfer } from "./transfer.ts";
import { checkWeights, weigh } from "./weights.ts";
import { checkZones, gridZones, MOST_CELLS, MOST_SOURCES } from "./zones.ts";

/** Moves several named values with one overlay, and gives a result for each name. */
export function areal<Name extends string>(
  source: ArealSources<Name>,
  target: ArealTarget,
  options?: ArealOptions,
): Promise<Record<Name, ArealEstimate>>;
/**
 * Moves counts, means, shares or rates from one set of zones to another, or to a grid, with intervals. Counts are never
 * negative, and each source's exact value is kept. Both maps must be in one plane: `toPlane` puts them there.
 *
 * ```ts
 * import { areal, box } from "unbin";
 * const source = { zones: [box([0, 0], [2, 2]), box([2, 0], [4, 2])], values: [120, 40] };
 * (await areal(source, { zones: [box([0, 0], [1, 2]), box([1, 0], [4, 2])] })).estimate;
 * ```
 */
export function areal(source: ArealSource, target: ArealTarget, options?: ArealOptions): Promise<ArealEstimate>;
export async function areal(
  source: ArealSource | ArealSources<string>,
  target: ArealTarget,
  options: ArealOptions = {},
): Promise<ArealEstimate | Record<string, ArealEstimate>> {
  knownOptions(source, "areal's source", ["zones", "values", "sd", "exposure", "weight", "ids"]);
  const targetOptions = "grid" in Object(target) ? ["grid"] : ["zones", "ids", "weight", "covariates", "parent"];
  knownOptions(target, "areal's target", targetOptions);
  knownOptions(options, "areal", ["kind", "weightMap", "underlying", "level", "onProgress", "signal"]);
  const kind = oneOf(options.kind ?? "count", "kind", KINDS);
  const level = probability(options.level ?? 0.95, "level");
  const sources = checkZones(source, "source", MOST_SOURCES);
  const exposed = source.exposure === undefined ? undefined : checkExposure(source.exposure, sources);
  const known = checkKnown(source, { kind, sources, exposure: exposed });
  const targets = "grid" in target ? gridZones(sources.shapes, target.grid) : checkZones(target, "target", MOST_CELLS);
  const { weight, covariates, parent } = target as Partial<TargetZones>;
  const given = checkWeights(
    { targets: weight, sources: source.weight, map: options.weightMap },
    { sources: sources.ids.length, targets: targets.ids.length },
  );
  const { regressors, notes: covariateNotes } = checkCovariates(covariates, targets);

  const stage = stagesOf(options, Number(!parent) + Number(Boolean(exposed)) + known.length);
  const isCount = kind === "count" && !exposed;
  const nested = parent === undefined
    ? undefined
    : nest(sources, targets, { parent, withRest: Boolean(given.sources) });
  const cut = nested ??
    await overlay(sources.shapes, targets.shapes, { outside: !isCount, most: MOST_CELLS, ...stage() });
  const layout = await layOut(sources, targets, cut, isCount);
  const weights = await weigh(layout, given);
  const map = new MapModel(layout, await withPatterns(regressors, targets), weights);

  const exposure = exposed && await runSteps(moveExposure(map, exposed), stage());
  const notes = [...layout.notes, ...nested?.notes ?? [], ...weights?.notes ?? [], ...covariateNotes];
  const settings = { kind, level, underlying: Boolean(options.underlying), exposure, notes };
  const names = namesOf(source);
  const move = (k: number): Promise<ArealEstimate> => runSteps(transfer(map, known[k], settings), stage());
  if (!names) return await move(0);
  const results: [string, ArealEstimate][] = [];
  for (const [k, name] of names.entries()) {
    results.push([name, await move(k).catch((error) => rethrowAt(`For ${show(name)}`, error))]);
  }
  return Object.fromEntries(results);
}
