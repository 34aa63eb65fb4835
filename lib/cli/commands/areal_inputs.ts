/** Reading what `unbin areal` is given: the maps, their properties, a joined table and a weight map. */
import type { TargetZones } from "../../areal/inputs.ts";
import type { WeightMap } from "../../areal/weight_map.ts";
import { probability } from "../../base/checks.ts";
import { InputError } from "../../base/errors.ts";
import { identify, textsOf } from "../../io/maps/ids.ts";
import { joinTable, type Plane, readMap, readWeightMap, type ZoneMap } from "../../io/maps/mod.ts";
import { isMissing, toNumber } from "../../io/text/cells.ts";
import { fold } from "../../io/text/words.ts";
import { normalQuantile } from "../../math/special.ts";
import { inFlags } from "../option_names.ts";
import { note } from "../output.ts";
import { tableOptions } from "../reading.ts";

export interface InputFlags {
  value: string[];
  kind?: string;
  error?: string[];
  margin?: string[];
  marginLevel?: number;
  exposure?: string;
  join?: string;
  on?: string;
  sourceId?: string;
  crs?: string;
  layer?: string;
  to?: string;
  id?: string;
  toCrs?: string;
  toLayer?: string;
  weight?: string;
  sourceWeight?: string;
  covariate?: string[];
  category?: string[];
  parent?: string;
  weightMap?: string;
  weightCrs?: string;
  weightLayer?: string;
  encoding?: string;
}

/** Each map's flags for the options that all maps have. */
const FLAGS = {
  source: { id: "--source-id" },
  target: { crs: "--to-crs", layer: "--to-layer" },
  weights: { crs: "--weight-crs", layer: "--weight-layer" },
};

/** Does some work on one of the maps, so that a refusal names that map's flags. */
async function about<T>(map: keyof typeof FLAGS, work: () => T | Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    throw error instanceof InputError ? new InputError(inFlags(error.message, FLAGS[map]), { cause: error }) : error;
  }
}

/** Shows one map's notes, with its flags. */
export function noteAbout(map: keyof typeof FLAGS, notes: readonly string[] = []): void {
  note(...notes.map((sentence) => inFlags(sentence, FLAGS[map])));
}

/** The source's zones, with the joined table's columns. */
export function readSource(file: string, flags: InputFlags): Promise<{ map: ZoneMap; ids: string[] }> {
  const { crs, layer, sourceId: id, encoding, join, on } = flags;
  return about("source", async () => {
    const own = await readMap(file, { crs, layer, id, encoding });
    const map = join === undefined ? own : await joinTable(own, join, { ...tableOptions(flags), on: on! });
    return { map, ids: map.ids() };
  });
}

/** A property as text, with null where it is missing. */
function texts(map: ZoneMap, property: string, flag: string): (string | null)[] {
  return textsOf(map.features, map.idProperty(property, flag)).map((text) => text === "" ? null : text);
}

/** A property that is mostly numbers is read as numbers, so that a misprint among them is refused. */
function covariateOf(map: ZoneMap, property: string): (number | string | null)[] {
  const entries = texts(map, property, "--covariate");
  const known = entries.filter((entry) => !isMissing(entry));
  const numeric = known.filter((entry) => [toNumber(entry, "."), toNumber(entry, ",")].some(Number.isFinite));
  return 2 * numeric.length > known.length ? map.values(property, { kind: "mean", flag: "--covariate" }) : entries;
}

function parentsOf(map: ZoneMap, property: string): string[] {
  const parents = texts(map, property, "--parent");
  const gap = parents.indexOf(null);
  if (gap < 0) return parents as string[];
  throw new InputError(`In ${map.name}, ${map.label(gap)} has no "${property}". Give it one, or leave out --parent.`);
}

/** The target's zones. With a weight map, `--weight` is a property of that, and not of the target. */
export function readTarget(
  file: string,
  flags: InputFlags,
): Promise<{ map: ZoneMap; zones: Omit<TargetZones, "zones"> }> {
  const { toCrs: crs, toLayer: layer, id, encoding, weight, weightMap, covariate = [], category = [], parent } = flags;
  return about("target", async () => {
    const map = await readMap(file, { crs, layer, id, encoding });
    const zones = {
      ids: map.ids(id, "--id"),
      weight: weightMap ? undefined : amounts(map, weight, "--weight"),
      covariates: Object.fromEntries([
        ...covariate.map((name) => [name, covariateOf(map, name)]),
        ...category.map((name) => [name, texts(map, name, "--category")]),
      ]),
      parent: parent === undefined ? undefined : parentsOf(map, parent),
    };
    return { map, zones };
  });
}

/** The source's ids. Unless the user named them, they are whichever of its codes the targets give as their parents. */
export function idsNamedBy(
  parents: TargetZones["parent"],
  { map, ids }: { map: ZoneMap; ids: string[] },
  { sourceId, parent }: InputFlags,
): string[] {
  if (!parents || sourceId !== undefined) return ids;
  const holdsAll = (codes: string[]): boolean => {
    const known = new Set(codes);
    return identify(codes) && parents.every((id) => known.has(String(id)));
  };
  // A property of the same name comes first, since row numbers may match any small codes.
  const namesake = map.properties.filter((name) => fold(name) === fold(parent!));
  const name = [...namesake, ...map.properties].find((name) => holdsAll(textsOf(map.features, name)));
  if (name === undefined || (name !== namesake[0] && holdsAll(ids))) return ids;
  note(`--parent is matched to "${name}" in ${map.name} (--source-id changes that).`);
  return textsOf(map.features, name);
}

/** The weight map, if one was named. */
export async function readWeights(plane: Plane, flags: InputFlags): Promise<WeightMap | undefined> {
  const { weightMap: file, weight, weightCrs: crs, weightLayer: layer, encoding } = flags;
  if (file === undefined) return undefined;
  return await about("weights", () => readWeightMap(file, plane, { weight, crs, layer, encoding }));
}

function refuseNegative(map: ZoneMap, values: ArrayLike<number | null>, property: string, flag: string): void {
  const i = Array.from(values).findIndex((value) => value !== null && value < 0);
  if (i < 0) return;
  throw new InputError(
    `In ${map.name}, ${map.label(i)} has ${values[i]} for "${property}", but ${flag} cannot be negative. Correct it.`,
  );
}

/** A property that may be neither missing nor negative. */
export function amounts(map: ZoneMap, property: string | undefined, flag: string): Float64Array | undefined {
  if (property === undefined) return undefined;
  const values = map.numbers(property, flag);
  refuseNegative(map, values, property, flag);
  return values;
}

/** The source's exposure, with null where it is missing. */
export function readExposure(map: ZoneMap, { exposure }: InputFlags): (number | null)[] | undefined {
  if (exposure === undefined) return undefined;
  const values = map.values(exposure, { flag: "--exposure" });
  refuseNegative(map, values, exposure, "--exposure");
  return values;
}

/** The source's k-th `--value`, with null where it is missing, and its standard errors if it has any. */
export function readValue(map: ZoneMap, flags: InputFlags, k: number): { values: (number | null)[]; sd?: number[] } {
  const values = map.values(flags.value[k], {
    kind: (flags.kind ?? "count") === "count" ? "count" : "mean",
    flag: "--value",
  });
  const property = (flags.error ?? flags.margin)?.[k];
  if (property === undefined) return { values };
  const flag = flags.error ? "--error" : "--margin";
  const errors = map.values(property, { kind: "mean", flag });
  refuseNegative(map, errors, property, flag);
  const z = flags.error ? 1 : normalQuantile((1 + probability(flags.marginLevel ?? 0.9, "--margin-level")) / 2);
  const largest = errors.reduce((most: number, error) => Math.max(most, error ?? 0), 0);
  if (errors.some((error, i) => error === null && values[i] !== null)) {
    note(
      `Where "${property}" is missing and the value is not, it is taken to be the largest of the others, ${largest}.`,
    );
  }
  return { values, sd: errors.map((error) => (error ?? largest) / z) };
}
