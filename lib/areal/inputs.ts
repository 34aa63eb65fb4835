/** What `areal` is given, and the checks of the source's numbers. */
import { finite, isList, knownOptions, nonNegative, numbers, perItem } from "../base/checks.ts";
import { InputError, rethrowAt, show } from "../base/errors.ts";
import type { WorkOptions } from "../base/work.ts";
import { checkSigns } from "../gp/recipe.ts";
import type { WeightMap } from "./weight_map.ts";
import type { Zones, ZoneShape } from "./zones.ts";

/** One number for each zone, or null where it is missing. */
type Values = ArrayLike<number | null>;
type Errors = number | ArrayLike<number>;

/** Zones with known values. */
export interface ArealSource {
  zones: readonly ZoneShape[];
  /** A value that is null is estimated from its neighbours. */
  values: Values;
  /** Standard errors. A value that has one is noisy, and is not kept exactly. */
  sd?: Errors;
  /** Such as births, for infant deaths. Counts then give rates, and means and shares are weighted by it. */
  exposure?: Values;
  /** Each zone's own total of the targets' weight, which tells how much lies in no target. */
  weight?: ArrayLike<number>;
  /** Names for messages, and for the targets' `parent`. */
  ids?: readonly (string | number)[];
}

/** Zones with several named values, which are moved with one overlay. */
export interface ArealSources<Name extends string> extends Omit<ArealSource, "values" | "sd"> {
  values: Record<Name, Values>;
  sd?: Partial<Record<Name, Errors>>;
}

/** The zones to estimate. */
export interface TargetZones {
  zones: readonly ZoneShape[];
  ids?: readonly (string | number)[];
  /** An amount per zone that the counts, or the exposure, may follow: addresses, dwellings. Its power is learned. */
  weight?: number | ArrayLike<number>;
  /** Named columns of numbers or of categories, with null where one is missing. Their effects are learned. */
  covariates?: Record<string, ArrayLike<number | string | null>>;
  /** The id of the source that holds each zone. The maps are then not overlaid. */
  parent?: readonly (string | number)[];
}

/** The zones to estimate, or the side of a grid's squares. */
export type ArealTarget = { grid: number } | TargetZones;

export const KINDS = ["count", "mean", "share"] as const;
export type Kind = typeof KINDS[number];

export interface ArealOptions extends WorkOptions {
  /**
   * Counts add up and are never negative. Means average, with either sign. Shares average, and stay between 0 and 1, or
   * 100 for percentages. "count" by default.
   */
  kind?: Kind;
  /** Weights that are known more finely than the zones, in place of the target's `weight`. */
  weightMap?: WeightMap;
  /** Estimate the expected counts or rates, without their Poisson chance. These need not add up to the sources. */
  underlying?: boolean;
  /** The probability of the intervals. 0.95 by default. */
  level?: number;
}

/** One number for each source, with NaN where it is missing, and its standard error. */
export interface Known {
  values: Float64Array;
  sd: Float64Array;
  /** For shares that are proportions, what stands for all: 1 or 100. Absent if they count events among the exposure. */
  full?: number;
  notes: string[];
}

/** What the values are, and of what. */
interface Meaning {
  kind: Kind;
  sources: Zones;
  exposure?: Float64Array;
}

export function sourceName({ ids }: Zones, i: number): string {
  return `the source zone ${show(ids[i])}`;
}

function withGaps(list: unknown, name: string, count: number, check: typeof finite): Float64Array {
  const values = perItem(list, name, count, (value, item) => value === null ? NaN : check(value, item));
  if (values.every(Number.isNaN)) throw new InputError(`${name} is missing for every zone. Give at least one number.`);
  return values;
}

export function checkExposure(exposure: Values, { ids }: Zones): Float64Array {
  const values = withGaps(exposure, "exposure", ids.length, nonNegative);
  if (values.some((amount) => amount > 0)) return values;
  throw new InputError("Every exposure is zero. Choose another, or none.");
}

/** Whole numbers beside an exposure are events. Other shares are proportions, or percentages if any is over 1. */
function checkShares(known: Known, { sources, exposure }: Meaning): Known {
  const given = known.values.filter((value) => !Number.isNaN(value));
  const areEvents = exposure && (given.every(Number.isInteger) || given.some((value) => value > 100));
  const full = areEvents ? undefined : given.some((value) => value > 1) ? 100 : 1;
  const i = known.values.findIndex((value, i) => value > (full ?? exposure![i]) && known.sd[i] === 0);
  if (i >= 0) {
    throw new InputError(
      `The value of ${sourceName(sources, i)} is ${known.values[i]}, which is more than all. A share is a ` +
        'proportion, a percentage, or a count within its exposure. For a rate, use `kind: "count"`.',
    );
  }
  const reading = areEvents ? "counts within the exposure" : "percentages";
  return { ...known, full, notes: full === 1 ? [] : [`The shares are taken as ${reading}.`] };
}

function checkValues(list: unknown, errors: unknown, meaning: Meaning): Known {
  const { kind, sources, exposure } = meaning;
  if (!isList(list)) numbers(list, "values");
  const values = withGaps(list, "values", sources.ids.length, finite);
  const known: Known = { values, sd: perItem(errors ?? 0, "sd", values.length, nonNegative), notes: [] };
  if (kind !== "mean") checkSigns(values, known.sd, (i) => sourceName(sources, i), "mean");
  const unexposed = kind === "count" && exposure ? values.findIndex((value, i) => value > 0 && exposure[i] === 0) : -1;
  if (unexposed >= 0) {
    throw new InputError(
      `The exposure of ${sourceName(sources, unexposed)} is zero, but its count is ${values[unexposed]}. ` +
        "Correct one of them.",
    );
  }
  if (exposure && values.every((value, i) => Number.isNaN(value) || exposure[i] === 0)) {
    throw new InputError("No zone has both a value and some exposure. Choose another exposure, or none.");
  }
  return kind === "share" ? checkShares(known, meaning) : known;
}

/** The names of the source's values, if it has several. */
export function namesOf({ values }: ArealSource | ArealSources<string>): string[] | undefined {
  if (typeof values !== "object" || values === null || isList(values)) return undefined;
  if (Object.keys(values).length > 0) return Object.keys(values);
  throw new InputError("values is empty. Give an array of numbers, or named arrays.");
}

/** The source's values, checked: one list, or one for each name. */
export function checkKnown(source: ArealSource | ArealSources<string>, meaning: Meaning): Known[] {
  const names = namesOf(source);
  if (!names) return [checkValues(source.values, source.sd, meaning)];
  const { values, sd = {} } = source as ArealSources<string>;
  knownOptions(sd, "With named values, sd", names);
  return names.map((name) => {
    try {
      return checkValues(values[name], Object.hasOwn(sd, name) ? sd[name] : 0, meaning);
    } catch (error) {
      return rethrowAt(`For ${show(name)}`, error);
    }
  });
}
