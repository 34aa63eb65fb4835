import { InputError, show } from "../../base/errors.ts";
import { type Cell, type TableData, Tabular } from "../../base/tabular.ts";
import { decimalEvidence, isMissing, toNumber } from "../text/cells.ts";
import { textOf, toCell } from "../formats/grid.ts";
import { counted, fold, quoted } from "../text/words.ts";

/** A GeoJSON geometry. */
export interface Geometry {
  type: string;
  coordinates?: readonly unknown[];
  geometries?: readonly Geometry[];
}

/** One feature of a map, as its file has it. */
export interface Zone {
  id?: string | number;
  properties: Record<string, unknown>;
  geometry: Geometry | null;
}

/** What a reader finds in a file. */
export interface Layer {
  features: Zone[];
  crs?: string;
  notes: string[];
}

/** A GeoJSON FeatureCollection. */
export interface FeatureCollection {
  type: "FeatureCollection";
  crs?: { type: "name"; properties: { name: string } };
  features: ({ type: "Feature" } & Zone)[];
}

/** Names of identifying properties, the likeliest first. Row numbers such as OBJECTID come last. */
const ID_NAMES = [
  /^(id|code|geo_?id\d*|fips|nuts_id|ags|insee|iso_a3)$/,
  /^(?!(object|f|ogc_f|g|global)id$).*(cd|code|[_ ]id|uid)(_?\d+)?$|^cod/,
  /nam|nm$|^nom|label/,
  /id$/,
];

function firstRepeat(ids: readonly string[]): [number, number] | undefined {
  const seen = new Map<string, number>();
  for (const [i, id] of ids.entries()) {
    if (seen.has(id)) return [seen.get(id)!, i];
    seen.set(id, i);
  }
}

/** A layer of zones that has been read. A property is named as in the file, whatever the case. */
export class ZoneMap extends Tabular {
  /** The features, with their geometry in the file's own coordinates. */
  readonly features: readonly Zone[];
  /** The declared coordinate system: a code, WKT, a PROJ string or "planar". Undefined if there is none. */
  readonly crs: string | undefined;
  /** The names of the properties that any feature has. */
  readonly properties: readonly string[];
  readonly #notes: Set<string>;
  #natural?: { ids: string[]; note?: string };

  /** Made by `readMap`. `name` is how messages call the source. */
  constructor(readonly name: string, { features, crs, notes }: Layer) {
    super();
    [this.features, this.crs, this.#notes] = [features, crs, new Set(notes)];
    const names = new Set<string>();
    for (const { properties } of features) for (const name in properties) names.add(name);
    this.properties = [...names];
  }

  /** How the map was understood. Reading a property may add to these, so show them afterwards. */
  get notes(): readonly string[] {
    return [...this.#notes];
  }

  /** The number of features. */
  get length(): number {
    return this.features.length;
  }

  /** How messages call feature i: by its position from 1, and its id if it has one. */
  label(i: number): string {
    const id = this.#naturalIds().ids[i];
    return `feature ${i + 1}${id === String(i + 1) ? "" : ` (${quoted([id])})`}`;
  }

  /** A property as numbers, which may be written as text. A refusal names `flag`, if given, as the remedy. */
  numbers(property: string, flag?: string): Float64Array {
    const name = this.#find(property, flag), cells = this.#cells(name);
    const { votes, doubtful } = decimalEvidence(cells), decimal = votes[","] > votes["."] ? "," : ".";
    const values = Float64Array.from(cells, (cell) => toNumber(cell, decimal));
    const bad = [...cells.keys()].filter((i) => !Number.isFinite(values[i]));
    if (bad.length) {
      const [i] = bad, others = bad.length > 1 ? `, as in ${counted(bad.length - 1, "other feature")}` : "";
      const cause = isMissing(cells[i]) ? "is missing" : `is ${show(this.features[i].properties[name])}, not a number`;
      const remedy = bad.length < cells.length ? "Give it a number, or remove the feature" : this.#choices(flag, true);
      throw new InputError(`${this.name}, ${this.label(i)}: "${name}" ${cause}${others}. ${remedy}.`);
    }
    if (doubtful >= 0) this.#notes.add(`Read "${cells[doubtful]}" in "${name}" as ${values[doubtful]}.`);
    return values;
  }

  /**
   * A different id for each feature, from a property. By default it is the feature's own id, else a property that
   * looks like a code or a name and is unique, else the position from 1.
   */
  ids(property?: string, flag?: string): string[] {
    const own = property === "id" && !this.properties.some((name) => fold(name) === "id") && this.#ownIds();
    const name = property === undefined || own ? undefined : this.#find(property, flag);
    const { ids, note } = name === undefined ? this.#naturalIds() : { ids: this.#texts(name), note: undefined };
    const gap = ids.indexOf(""), twins = firstRepeat(ids);
    if (gap >= 0 || twins) {
      const cause = gap >= 0
        ? `${this.label(gap)}: "${name}" is missing`
        : `features ${twins![0] + 1} and ${twins![1] + 1}: both have the id ${quoted([ids[twins![0]]])}`;
      const unique = this.properties.filter((other) => this.#identifies(other));
      const other = unique.length ? `, or ${flag ? `give ${flag}` : "choose"} one of: ${quoted(unique)}` : "";
      throw new InputError(`${this.name}, ${cause}. Give each feature an id of its own${other}.`);
    }
    if (note) this.#notes.add(`${note}${flag ? ` (${flag} changes that)` : ""}.`);
    return [...ids];
  }

  /** One row for each feature, with its properties. */
  tabulate(): TableData {
    const own = this.#ownIds(), columns = this.properties.map((name) => this.#cells(name));
    return {
      columns: [...own ? [this.properties.includes("id") ? "feature id" : "id"] : [], ...this.properties],
      rows: this.features.map((_, i) => [...own ? [own[i]] : [], ...columns.map((cells) => cells[i])]),
      notes: this.notes,
    };
  }

  #cells(name: string): Cell[] {
    return this.features.map(({ properties }) => Object.hasOwn(properties, name) ? toCell(properties[name]) : null);
  }

  #texts(name: string): string[] {
    return this.#cells(name).map(textOf);
  }

  #identifies(name: string): boolean {
    const texts = this.#texts(name);
    return !texts.includes("") && !firstRepeat(texts);
  }

  #ownIds(): string[] | undefined {
    const ids = this.features.map(({ id }) => textOf(toCell(id)));
    return ids.includes("") ? undefined : ids;
  }

  #naturalIds(): { ids: string[]; note?: string } {
    if (this.#natural) return this.#natural;
    const own = this.#ownIds();
    if (own) return this.#natural = { ids: own };
    const name = ID_NAMES.flatMap((pattern) => this.properties.filter((name) => pattern.test(fold(name))))
      .find((name) => this.#identifies(name));
    return this.#natural = name === undefined
      ? { ids: this.features.map((_, i) => String(i + 1)), note: `The ids of ${this.name} are positions from 1` }
      : { ids: this.#texts(name), note: `The ids of ${this.name} are its property "${name}"` };
  }

  #find(property: string, flag?: string): string {
    if (this.properties.includes(property)) return property;
    const alike = this.properties.filter((name) => fold(name) === fold(String(property)));
    if (alike.length === 1) return alike[0];
    throw new InputError(`${this.name} has no property ${show(property)}. ${this.#choices(flag, false)}.`);
  }

  #choices(flag: string | undefined, numeric: boolean): string {
    const names = this.properties.filter((name) =>
      !numeric || this.#cells(name).some((cell) => Number.isFinite(toNumber(cell, ".")))
    );
    if (names.length === 0) return `It has no ${numeric ? "numeric " : ""}properties, so join your values to it first`;
    return `${flag ? `Give ${flag}` : "Choose"} one of: ${quoted(names, 30)}`;
  }
}

/**
 * The map as GeoJSON, with its own geometry, system and properties, and with `extra[i]` added to feature i. A property
 * that would be overwritten is kept as `original_NAME`.
 */
export function toGeoJson(map: ZoneMap, extra?: readonly Record<string, unknown>[]): FeatureCollection {
  if (!(map instanceof ZoneMap)) throw new InputError(`toGeoJson was given ${show(map)}. Give it await readMap(…).`);
  if (extra !== undefined && (!Array.isArray(extra) || extra.length !== map.length)) {
    throw new InputError(
      `${map.name} has ${counted(map.length, "feature")}. Give toGeoJson an array of one object for each.`,
    );
  }
  const added = new Set(extra?.flatMap((record) => Object.keys(record ?? {})));
  const unused = (name: string): string =>
    added.has(name) || map.properties.includes(name) ? unused(`original_${name}`) : name;
  const features = map.features.map(({ id, properties, geometry }, i) => {
    const kept = Object.entries(properties).map(([name, value]) => [added.has(name) ? unused(name) : name, value]);
    return {
      type: "Feature" as const,
      ...id === undefined ? {} : { id },
      properties: { ...Object.fromEntries(kept), ...extra?.[i] },
      geometry,
    };
  });
  // GDAL, and so QGIS, takes WKT and PROJ strings in this member as well as codes.
  const name = map.crs?.replace(/^(?:EPSG:)?(\d+)$/i, "urn:ogc:def:crs:EPSG::$1");
  return { type: "FeatureCollection", ...name ? { crs: { type: "name", properties: { name } } } : {}, features };
}
