/** From the rows of a file to zones: rows with no outline are left out, and rows of one id become one. */
import { InputError } from "../../base/errors.ts";
import { counted, fold, quoted } from "../text/words.ts";
import { type Geometry, type Layer, lazyZone, partsOf, type Zone } from "./features.ts";
import { firstFew, ID_NAMES, identify, namedLike, propertyNames, textsOf } from "./ids.ts";
import { ZoneMap } from "./zone_map.ts";

/** Properties that describe a row or its outline, and so differ between a mainland and its islet. */
const OF_THE_ROW =
  /^((object|f|ogc_f|g|global)?id(_\d)?|(shape_*|st_)?(area|leng(th)?|len|perimeter)|a(land|water)\d*|hectares|part)$/;

/** Whether a ring's points all lie on one line. A malformed ring does not count, so that it is refused in its turn. */
function enclosesNothing(ring: unknown): boolean {
  const isPosition = (point: number[]): boolean => Number.isFinite(point?.[0]) && Number.isFinite(point[1]);
  if (!Array.isArray(ring) || !ring.every(isPosition)) return false;
  const [x0, y0] = ring[0] ?? [];
  const [x1, y1] = ring.find(([x, y]) => x !== x0 || y !== y0) ?? [x0, y0];
  return ring.every(([x, y]) => (x1 - x0) * (y - y0) === (y1 - y0) * (x - x0));
}

function isEmpty(geometry: Geometry | null): boolean {
  if (Array.isArray(geometry?.geometries)) return geometry.geometries.every(isEmpty);
  if (!geometry || geometry.coordinates?.length === 0) return true;
  const parts = partsOf(geometry);
  return parts.length > 0 && parts.every((rings) => Array.isArray(rings) && rings.every(enclosesNothing));
}

/** The map without its features that have no outline. A map with no outlines at all is a table, and is left whole. */
export function withOutlines(map: ZoneMap): ZoneMap | undefined {
  const { features, rows, notes } = map.layer;
  const empty = features.map(({ geometry }) => isEmpty(geometry));
  const gone = [...features.keys()].filter((i) => empty[i]);
  if (gone.length === features.length) return undefined;
  if (gone.length === 0) return map;
  const kept = [...features.keys()].filter((i) => !empty[i]);
  const note = `Left out ${counted(gone.length, "feature")} of ${map.name} with an empty outline: ` +
    `${firstFew(gone, (i) => map.label(i))}.`;
  return new ZoneMap(map.name, {
    ...map.layer,
    features: kept.map((i) => features[i]),
    rows: kept.map((i) => rows?.[i] ?? i),
    dropped: gone.map((i) => features[i]),
    notes: [...notes, note],
  });
}

/** The rows of each id, in the order of their first rows. */
function groupsOf(ids: readonly string[]): number[][] {
  const groups = new Map<string, number[]>();
  ids.forEach((id, i) => groups.get(id)?.push(i) ?? groups.set(id, [i]));
  return [...groups.values()];
}

/** The properties that differ between the rows of any group. */
function differing({ features, properties }: ZoneMap, groups: readonly number[][]): string[] {
  const several = groups.filter((group) => group.length > 1).map((group) => group.map((i) => features[i]));
  return properties.filter((name) => several.some((rows) => new Set(textsOf(rows, name)).size > 1));
}

/** The map with one zone for each value of a property, or with no `id` for each of the features' own ids. */
export function mergedBy(map: ZoneMap, id: string | undefined): ZoneMap {
  const { features, rows, notes, byRow = [] } = map.layer;
  const ids = textsOf(features, id);
  const gap = ids.indexOf("");
  if (gap >= 0) {
    throw new InputError(`${map.name}, ${map.label(gap)}: "${id ?? "id"}" is missing. Give each feature one.`);
  }
  const groups = groupsOf(ids);
  if (groups.length === features.length) return new ZoneMap(map.name, { ...map.layer, id });
  const listed = new Set([...byRow, ...differing(map, groups)]);
  const zones = groups.map((group): Zone => {
    const members = group.map((i) => features[i]);
    const properties = Object.fromEntries(
      propertyNames(members).map((name) => {
        const values = members.flatMap(({ properties }) => properties[name] ?? null);
        return [name, listed.has(name) ? values : members[0].properties[name]];
      }),
    );
    const geometry = (): Geometry | null => {
      if (members.length === 1) return members[0].geometry;
      const geometries = members.map(({ geometry }) => geometry!);
      const areAreas = geometries.every((geometry) => /Polygon$/.test(geometry?.type));
      return areAreas
        ? { type: "MultiPolygon", coordinates: geometries.flatMap(partsOf) }
        : { type: "GeometryCollection", geometries };
    };
    return lazyZone(properties, geometry, members[0].id);
  });
  const several = groups.filter((group) => group.length > 1);
  const note =
    `In ${map.name}, rows with one "${id ?? "id"}" are one zone, and a value that they repeat counts once: ` +
    `${firstFew(several, ([i]) => quoted([ids[i]]))}.`;
  const first = groups.map(([i]) => rows?.[i] ?? i);
  return new ZoneMap(map.name, {
    ...map.layer,
    features: zones,
    rows: first,
    id,
    byRow: listed,
    notes: [...notes, note],
  });
}

/**
 * Whether rows that share an id are copies, as when a program splits a zone into its islands. They are if they agree in
 * everything. Where only text differs, the numbers must agree within zones and differ between them.
 */
function areCopies(map: ZoneMap, ids: readonly string[]): boolean {
  const ofZone = (name: string): boolean => !OF_THE_ROW.test(fold(name));
  const differences = differing(map, groupsOf(ids)).filter(ofZone);
  if (differences.length === 0) return true;
  const numeric = map.properties.filter(ofZone).filter((name) =>
    namedLike([name], ID_NAMES.id, ID_NAMES.code).length === 0 &&
    textsOf(map.features, name).some((text) => text !== "" && Number.isFinite(Number(text)))
  );
  return !differences.some((name) => numeric.includes(name)) &&
    numeric.some((name) => new Set(textsOf(map.features, name)).size > 1);
}

/** Merges by an id that nobody named only where the rows are plainly copies, since a code may be that of a larger area. */
function mergedUnasked(map: ZoneMap): ZoneMap {
  const own = textsOf(map.features);
  if (!own.includes("") && !identify(own)) return areCopies(map, own) ? mergedBy(map, undefined) : map;
  const { rows } = map.layer;
  const areRowNumbers = (ids: readonly string[]): boolean =>
    [0, 1].some((first) => ids.every((id, i) => id === String(first + (rows?.[i] ?? i))));
  if (identify(own) && !areRowNumbers(own)) return map;
  const candidates = namedLike(map.properties, ID_NAMES.id, ID_NAMES.code, ID_NAMES.name)
    .map((name) => ({ name, ids: textsOf(map.features, name) }))
    .filter(({ ids }) => !ids.includes("") && !areRowNumbers(ids));
  const codes = namedLike(candidates.map(({ name }) => name), ID_NAMES.id, ID_NAMES.code);
  if (candidates.some(({ name, ids }) => codes.includes(name) && identify(ids))) return map;
  const repeating = candidates.filter(({ ids }) => !identify(ids));
  const copied = repeating.find(({ name, ids }) => (codes.includes(name) || !codes.length) && areCopies(map, ids));
  if (copied) return mergedBy(map, copied.name);
  const doubtful = repeating.find(({ name }) => ID_NAMES.id.test(fold(name)));
  if (!doubtful) return map;
  const note = `In ${map.name}, some rows share a "${doubtful.name}" but differ, so each is a zone of its own. ` +
    `To make them one, give \`id: ${JSON.stringify(doubtful.name)}\`.`;
  return new ZoneMap(map.name, { ...map.layer, notes: [...map.notes, note] });
}

/** The zones of a layer. `id` is the property that names them, if the user said. */
export function zonesOf(name: string, layer: Layer, id: string | undefined): ZoneMap {
  const whole = new ZoneMap(name, layer);
  const map = withOutlines(whole);
  if (id !== undefined) return mergedBy(map ?? whole, whole.idProperty(id, "`id`"));
  return map && partsOf(map.features[0].geometry).length ? mergedUnasked(map) : map ?? whole;
}
