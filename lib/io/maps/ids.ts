/** Which property names a map's features. */
import { textOf, toCell } from "../formats/grid.ts";
import { counted, fold } from "../text/words.ts";
import type { Zone } from "./features.ts";

/** The names of identifying properties, by kind. */
export const ID_NAMES = {
  id: /^(id|code|geo_?id\d*|fips|nuts_id|ags|insee|iso_a3)$/,
  code: /^(?!(object|f|ogc_f|g|global)id$).*(cd|code|[_ ]id|uid)(_?\d+)?$|^cod/,
  name: /nam|nm$|^nom|label/,
  rowNumber: /id$/,
};

/** The names of the properties that any feature has. */
export function propertyNames(features: readonly Zone[]): string[] {
  const names = new Set<string>();
  for (const { properties } of features) for (const name in properties) names.add(name);
  return [...names];
}

/** The names that match any of the patterns, in the patterns' order. */
export function namedLike(names: readonly string[], ...patterns: RegExp[]): string[] {
  return patterns.flatMap((pattern) => names.filter((name) => pattern.test(fold(name))));
}

/** A property of each feature as text, or with no name the feature's own id. A missing one is "". */
export function textsOf(features: readonly Zone[], name?: string): string[] {
  return features.map(({ id, properties }) =>
    textOf(toCell(name === undefined ? id : Object.hasOwn(properties, name) ? properties[name] : null))
  );
}

/** Whether every feature has a text of its own. */
export function identify(texts: readonly string[]): boolean {
  return !texts.includes("") && new Set(texts).size === texts.length;
}

/** The first three of some items, and a count of the rest. */
export function firstFew<T>(items: readonly T[], label: (item: T) => string): string {
  const rest = items.length > 3 ? ` and ${counted(items.length - 3, "other")}` : "";
  return items.slice(0, 3).map(label).join(", ") + rest;
}
