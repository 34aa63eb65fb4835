import { oneOf } from "../../base/checks.ts";
import { InputError, show } from "../../base/errors.ts";
import { type Cell, type TableData, Tabular } from "../../base/tabular.ts";
import { sum } from "../../math/statistics.ts";
import { decimalEvidence, isMissing, toNumber } from "../text/cells.ts";
import { toCell } from "../formats/grid.ts";
import { counted, fold, quoted } from "../text/words.ts";
import type { Layer, Zone } from "./features.ts";
import { firstFew, ID_NAMES, identify, namedLike, propertyNames, textsOf } from "./ids.ts";
import { meaningOfCode } from "./missing.ts";

/** A GeoJSON FeatureCollection. */
export interface FeatureCollection {
  type: "FeatureCollection";
  crs?: { type: "name"; properties: { name: string } };
  features: ({ type: "Feature" } & Zone)[];
}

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
  readonly #layer: Layer;
  readonly #notes: Set<string>;
  #natural?: { ids: string[]; note?: string };

  /** Made by `readMap`. `name` is how messages call the source. */
  constructor(readonly name: string, layer: Layer) {
    super();
    this.features = layer.features;
    this.crs = layer.crs;
    this.properties = propertyNames(layer.features);
    this.#layer = layer;
    this.#notes = new Set(layer.notes);
  }

  /** @internal */
  get layer(): Layer {
    return { ...this.#layer, notes: this.notes };
  }

  /** How the map was understood. Reading a property may add to these, so show them afterwards. */
  get notes(): readonly string[] {
    return [...this.#notes];
  }

  /** The number of features. */
  get length(): number {
    return this.features.length;
  }

  /** How messages call feature i: by its position in the file from 1, and its id if it has one. */
  label(i: number): string {
    const id = this.#naturalIds().ids[i];
    const position = this.#position(i);
    return `feature ${position}${id === position ? "" : ` (${quoted([id])})`}`;
  }

  /** A property as numbers, none of which may be missing. A refusal names `flag`, if given, as the remedy. */
  numbers(property: string, flag?: string): Float64Array {
    const name = this.#find(property, flag);
    const values = this.#read(name, flag, true);
    const gaps = [...values.keys()].filter((i) => values[i] === null);
    if (gaps.length) this.#refuse(gaps, `"${name}" is missing`, flag);
    return Float64Array.from(values as number[]);
  }

  /**
   * A property as numbers, with null for a missing value or a census code for one. Where the rows of one zone have different
   * numbers, those are added up, or for `kind: "mean"` refused.
   */
  values(
    property: string,
    { kind = "count", flag }: { kind?: "count" | "mean"; flag?: string } = {},
  ): (number | null)[] {
    const name = this.#find(property, flag);
    const values = this.#read(name, flag, oneOf(kind, "`kind`", ["count", "mean"]) === "count");
    const gaps = [...values.keys()].filter((i) => values[i] === null);
    if (gaps.length === values.length) this.#refuse(gaps, `"${name}" is missing`, flag);
    if (gaps.length) {
      this.#notes.add(`In ${this.name}, "${name}" is missing for ${firstFew(gaps, (i) => this.label(i))}.`);
    }
    return values;
  }

  /** @internal The property that a user means by an id, or undefined if that is the features' own. */
  idProperty(property: string, flag?: string): string | undefined {
    const isOwn = property === "id" && !this.properties.some((name) => fold(name) === "id") && this.#ownIds();
    return isOwn ? undefined : this.#find(property, flag);
  }

  /**
   * A different id for each feature, from a property. By default it is the feature's own id, else a property that
   * looks like a code or a name and is unique, else the position from 1.
   */
  ids(property?: string, flag?: string): string[] {
    const name = property === undefined ? undefined : this.idProperty(property, flag);
    const { ids, note } = name === undefined
      ? this.#naturalIds()
      : { ids: textsOf(this.features, name), note: undefined };
    const gap = ids.indexOf(""), twins = firstRepeat(ids);
    if (gap >= 0 || twins) {
      const cause = gap >= 0
        ? `${this.label(gap)}: "${name}" is missing`
        : `features ${twins!.map((i) => this.#position(i)).join(" and ")}: both have the id ${
          quoted([ids[twins![0]]])
        }`;
      const unique = this.properties.filter((other) => identify(textsOf(this.features, other)));
      const other = unique.length ? `, or ${flag ? `give ${flag}` : "choose"} one of: ${quoted(unique)}` : "";
      throw new InputError(
        `${this.name}, ${cause}. ${
          twins ? "Give `id` to make them one zone, or give" : "Give"
        } each feature an id of its own${other}.`,
      );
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

  #position(i: number): string {
    return String((this.#layer.rows?.[i] ?? i) + 1);
  }

  #refuse(features: readonly number[], cause: string, flag: string | undefined): never {
    const others = features.length > 1 ? `, as in ${counted(features.length - 1, "other feature")}` : "";
    const remedy = features.length < this.length
      ? "Give it a number, or remove the feature"
      : this.#choices(flag, true);
    throw new InputError(`${this.name}, ${this.label(features[0])}: ${cause}${others}. ${remedy}.`);
  }

  /** A property's numbers, which may be written as text. */
  #read(name: string, flag: string | undefined, addsUp: boolean): (number | null)[] {
    const { byRow, dropped = [] } = this.#layer;
    const isListed = byRow?.has(name);
    const cells = this.features.map(({ properties }) => {
      const value = Object.hasOwn(properties, name) ? properties[name] : null;
      return isListed && Array.isArray(value) ? value.map(toCell) : [toCell(value)];
    });
    const all = cells.flat();
    const { votes, doubtful } = decimalEvidence(all);
    const decimal = votes[","] > votes["."] ? "," : ".";
    const isBad = (cell: Cell): boolean => !Number.isFinite(toNumber(cell, decimal)) && !isMissing(cell);
    const bad = [...cells.keys()].filter((i) => cells[i].some(isBad));
    if (bad.length) {
      this.#refuse(bad, `"${name}" is ${show(this.features[bad[0]].properties[name])}, not a number`, flag);
    }
    if (doubtful >= 0) this.#notes.add(`Read "${all[doubtful]}" in "${name}" as ${toNumber(all[doubtful], decimal)}.`);
    const numberOf = (cell: Cell): number | null => {
      const value = toNumber(cell, decimal);
      const meaning = meaningOfCode(value);
      if (meaning === undefined) return Number.isFinite(value) ? value : null;
      this.#notes.add(
        `In "${name}", the census code ${value} is read as ${meaning === null ? "a missing value" : "no error"}.`,
      );
      return meaning;
    };
    const lost = dropped.map(({ properties }) => numberOf(toCell(properties[name]))).filter(Boolean) as number[];
    if (lost.length && addsUp) {
      this.#notes.add(
        `The features of ${this.name} with an empty outline hold ${sum(lost)} of "${name}", which is left out.`,
      );
    }
    return cells.map((rows, i) => {
      const known = rows.map(numberOf).filter((value) => value !== null);
      if (known.length < 2) return known[0] ?? null;
      if (addsUp) {
        this.#notes.add(
          `In ${this.name}, "${name}" differs between the rows of a zone, so each zone's rows are added up.`,
        );
        return sum(known);
      }
      if (known.every((value) => value === known[0])) return known[0];
      throw new InputError(
        `${this.name}, ${this.label(i)}: its rows have ${known.join(", ")} for "${name}", which cannot be added up. ` +
          "Give them one value, or ids of their own.",
      );
    });
  }

  #ownIds(): string[] | undefined {
    const ids = textsOf(this.features);
    return ids.includes("") ? undefined : ids;
  }

  #naturalIds(): { ids: string[]; note?: string } {
    if (this.#natural) return this.#natural;
    const { id, byRow } = this.#layer;
    const own = id === undefined ? this.#ownIds() : textsOf(this.features, id);
    if (own) return this.#natural = { ids: own };
    const name = namedLike(this.properties, ...Object.values(ID_NAMES))
      .find((name) => !byRow?.has(name) && identify(textsOf(this.features, name)));
    return this.#natural = name === undefined
      ? { ids: this.features.map((_, i) => this.#position(i)), note: `The ids of ${this.name} are positions from 1` }
      : { ids: textsOf(this.features, name), note: `The ids of ${this.name} are its property "${name}"` };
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

type Properties = Zone["properties"];

/** Makes the function that adds properties of these names to a feature's. One in the way is kept as `original_NAME`. */
export function withAdded(map: ZoneMap, names: readonly string[]): (own: Properties, added?: Properties) => Properties {
  const unused = (name: string): string =>
    names.includes(name) || map.properties.includes(name) ? unused(`original_${name}`) : name;
  const keptAs = new Map(map.properties.map((name) => [name, names.includes(name) ? unused(name) : name]));
  return (own, added) => ({
    ...Object.fromEntries(Object.entries(own).map(([name, value]) => [keptAs.get(name), value])),
    ...added,
  });
}

/** The `crs` member of GeoJSON. GDAL, and so QGIS, takes WKT and PROJ strings in it as well as codes. */
export function crsMember(crs: string | undefined): Pick<FeatureCollection, "crs"> {
  const name = crs?.replace(/^(?:EPSG:)?(\d+)$/i, "urn:ogc:def:crs:EPSG::$1");
  return name ? { crs: { type: "name", properties: { name } } } : {};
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
  const extend = withAdded(map, [...new Set(extra?.flatMap((record) => Object.keys(record ?? {})))]);
  const features = map.features.map(({ id, properties, geometry }, i) => ({
    type: "Feature" as const,
    ...id === undefined ? {} : { id },
    properties: extend(properties, extra?.[i]),
    geometry,
  }));
  return { type: "FeatureCollection", ...crsMember(map.crs), features };
}
