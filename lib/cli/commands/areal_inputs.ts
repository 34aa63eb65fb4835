/** Reading what `unbin areal` is given: the maps, their properties, a joined table and a weight map. */
import type { WeightMap } from "../../areal/weight_map.ts";
import { probability } from "../../base/checks.ts";
import { InputError } from "../../base/errors.ts";
import { joinTable, type Plane, readMap, readWeightMap, type ZoneMap } from "../../io/maps/mod.ts";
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

/** The target's zones. With a weight map, `--weight` is a property of that, and not of the target. */
export function readTarget(
  file: string,
  flags: InputFlags,
): Promise<{ map: ZoneMap; ids: string[]; weight?: Float64Array }> {
  const { toCrs: crs, toLayer: layer, id, encoding, weight, weightMap } = flags;
  return about("target", async () => {
    const map = await readMap(file, { crs, layer, id, encoding });
    return { map, ids: map.ids(id, "--id"), weight: weightMap ? undefined : amounts(map, weight, "--weight") };
  });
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
