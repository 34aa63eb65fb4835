import { InputError, show } from "../../base/errors.ts";
import { reversed } from "../../regions/clipping.ts";
import { Polygon } from "../../regions/polygon.ts";
import { forEachEdge, type Rings, signedArea } from "../../regions/rings.ts";
import { distortion, equalArea } from "./distortion.ts";
import { outlinesOf } from "./outlines.ts";
import { type Position, type System, systemOf } from "./systems.ts";
import { affineWarp, curvedWarp, type Warp } from "./warp.ts";
import { ZoneMap } from "./zone_map.ts";

/** Layers of zones in one plane. */
export interface Plane {
  /** For each map, a polygon for each feature, in the map's order. */
  layers: Polygon[][];
  /** "m", or undefined for coordinates that are used as they are. */
  unit: "m" | undefined;
  /** The plane's coordinate system, as a code or a definition. Its own unit may be feet. Undefined if there is none. */
  crs: string | undefined;
  /** What was assumed, repaired and projected. */
  notes: string[];
  /** The longitude and latitude (WGS 84) of a position in the plane. Undefined if the plane is nowhere on Earth. */
  toDegrees: ((position: readonly number[]) => number[]) | undefined;
}

/** A declared projection is kept if it is this true over the maps, as national grids are. */
const TOLERATED = { area: 0.01, shape: 0.1 };
/** About how many places of each layer a projection is judged at. */
const SAMPLES = 300;

/** A map with its system, and its polygons in that system. */
interface Placed {
  map: ZoneMap;
  /** How messages call the option that sets its system. */
  option: string;
  system: System;
  polygons: Polygon[];
}

const isPlanar = (map: ZoneMap): boolean => map.crs?.toLowerCase() === "planar";
const percent = (share: number): string => `${Number((100 * share).toPrecision(2))}%`;
/** Some sources count longitude from 0° to 360°. */
const beyondDegrees = (x: number, y: number): boolean => Math.abs(x) > 360.001 || Math.abs(y) > 90.001;

/** Refuses a position of feature i that cannot be in degrees, for a map whose system is. */
export function checkDegrees(map: ZoneMap, i: number, [x, y]: Position, option: string): void {
  if (!beyondDegrees(x, y)) return;
  const claim = map.crs ? "is said to be in degrees" : "declares no system, which means degrees";
  const swapped = Math.abs(x) <= 90 && Math.abs(y) <= 180 ? " If latitude comes first, swap the two." : "";
  throw new InputError(
    `${map.name} ${claim}, but ${map.label(i)} has the position ${x}, ${y}. If these are metres or feet, name the ` +
      `system, as in \`${option}: "EPSG:27700"\`, or give \`${option}: "planar"\` to use the coordinates as they are.${swapped}`,
  );
}

async function place(map: ZoneMap, option: string, notes: string[]): Promise<Placed> {
  const system = await systemOf(map.crs ?? "EPSG:4326", map.name, option);
  const inDegrees = system.metres === undefined;
  const check = (rings: Rings, i: number): void => forEachEdge(rings, (x, y) => checkDegrees(map, i, [x, y], option));
  const { polygons, notes: repairs } = await outlinesOf(map, inDegrees ? check : undefined);
  if (!map.crs) {
    notes.push(`${map.name} declares no system, so it is read as longitude and latitude (\`${option}\` changes that).`);
  } else if (!inDegrees && !polygons.some(({ low, high }) => [low, high].some(([x, y]) => beyondDegrees(x, y)))) {
    notes.push(
      `${map.name} is said to be in ${system.name}, but looks like degrees. If so, give \`${option}: "EPSG:4326"\`.`,
    );
  }
  notes.push(...repairs);
  return { map, option, system, polygons };
}

function outside({ map, option, system }: Placed, i: number): InputError {
  return new InputError(
    `${map.name}, ${map.label(i)} lies where ${system.name} has no place on Earth, so that system is probably wrong. ` +
      `Name the right one with \`${option}\`, or give \`${option}: "planar"\` to use the coordinates as they are.`,
  );
}

/** Some vertices and midpoints of edges, in degrees. */
function placesOf(layer: Placed): Position[] {
  const edges = layer.polygons.reduce((sum, { rings }) => rings.reduce((n, ring) => n + ring.length / 2, sum), 0);
  const stride = Math.ceil(2 * edges / SAMPLES), places: Position[] = [];
  let count = 0;
  layer.polygons.forEach(({ rings }, i) =>
    forEachEdge(rings, (x0, y0, x1, y1) => {
      if (count++ % stride) return;
      for (const position of [[x0, y0], [(x0 + x1) / 2, (y0 + y1) / 2]]) {
        const [lon, lat] = layer.system.toDegrees(position);
        if (!(Math.abs(lat) <= 90.001 && Number.isFinite(lon))) throw outside(layer, i);
        places.push([lon, lat]);
      }
    })
  );
  return places;
}

/** The first declared projection that is true enough, or else an equal-area one. */
async function choosePlane(layers: readonly Placed[], notes: string[]): Promise<System> {
  const places = layers.flatMap(placesOf);
  for (const { system } of layers) {
    if (system.metres === undefined) continue;
    const { area, shape } = distortion(system, places);
    if (area <= TOLERATED.area && shape <= TOLERATED.shape) return system;
    const fault = area > TOLERATED.area ? `areas by up to ${percent(area)}` : `shapes by up to ${percent(shape)}`;
    notes.push(`${system.name} ${area + shape >= 0 ? `distorts ${fault} here` : "does not reach all of the maps"}.`);
  }
  const { definition, name } = equalArea(places), plane = { ...await systemOf(definition), name };
  if (distortion(plane, places).shape > TOLERATED.shape) {
    notes.push("The maps span so much of the Earth that distances in the plane are distorted. Areas are true.");
  }
  return plane;
}

/** What takes positions from a system to a plane, in metres. */
export function warpToPlane(system: System, plane: System): Warp {
  const inMetres = ([x, y]: Position): number[] => [x * plane.metres!, y * plane.metres!];
  if (system.definition === plane.definition) return affineWarp(inMetres);
  return curvedWarp((position) => inMetres(plane.fromDegrees(system.toDegrees(position))), system);
}

function project(layer: Placed, plane: System, notes: string[]): Polygon[] {
  const { map, system, polygons } = layer;
  if (system.definition === plane.definition) {
    notes.push(`${map.name} is in ${system.name}${plane.metres === 1 ? "" : ", converted to metres"}.`);
    if (plane.metres === 1) return polygons;
  } else notes.push(`Projected ${map.name} from ${system.name} to ${plane.name}.`);
  const warp = warpToPlane(system, plane);
  return polygons.map(({ rings, repairs }, i) => {
    const parts: Float64Array[][] = [];
    // Each outer ring runs anticlockwise, and is followed by its holes.
    for (const ring of rings) {
      if (signedArea([ring]) > 0 || parts.length === 0) parts.push([]);
      parts.at(-1)!.push(warp.ring(ring));
    }
    // A system whose axes are swapped is a mirror image.
    const image = new Polygon(signedArea(parts.flat()) < 0 ? parts.map((part) => part.map(reversed)) : parts, repairs);
    if (!(image.volume > 0)) throw outside(layer, i);
    return image;
  });
}

/** Refuses what `toPlane` did not make. */
export function checkPlane(plane: Plane, caller: string): void {
  if (!Array.isArray(plane?.layers)) {
    throw new InputError(`${caller} needs the zones' plane. Give it await toPlane(maps).`);
  }
}

/** `toPlane`'s polygons for one more map, in a plane that is already chosen. */
export async function intoPlane(map: ZoneMap, { crs }: Plane): Promise<{ polygons: Polygon[]; notes: string[] }> {
  if (crs === undefined) return await outlinesOf(map);
  const notes: string[] = [];
  const polygons = project(await place(map, "crs", notes), await systemOf(crs), notes);
  return { polygons, notes };
}

async function asTheyAre(maps: readonly ZoneMap[], options: readonly string[]): Promise<Plane> {
  const planar = maps.findIndex(isPlanar), other = maps.findIndex((map) => !isPlanar(map));
  if (other >= 0) {
    throw new InputError(
      `${maps[planar].name} is planar and ${
        maps[other].name
      } is not, so they cannot be aligned. Name the system with ` +
        `\`${options[planar]}\`, or give \`${options[other]}: "planar"\` too if both have the same coordinates.`,
    );
  }
  const outlines = await Promise.all(maps.map((map) => outlinesOf(map)));
  const notes = [...new Set(outlines.flatMap(({ notes }) => notes)), "The coordinates are used as they are."];
  return {
    layers: outlines.map(({ polygons }) => polygons),
    unit: undefined,
    crs: undefined,
    notes,
    toDegrees: undefined,
  };
}

/**
 * Brings maps into one plane, in metres, where areas are true. It keeps a declared projection if it can, and otherwise
 * makes a local equal-area one.
 *
 * ```ts
 * import { readMap, toPlane } from "unbin";
 *
 * const map = await readMap({ type: "Polygon", coordinates: [[[0, 51], [1, 51], [1, 52], [0, 52], [0, 51]]] });
 * const { layers: [[zone]] } = await toPlane([map]);
 * zone.volume / 1e6; // about 7,725 km²
 * ```
 */
export async function toPlane(maps: readonly ZoneMap[]): Promise<Plane> {
  if (!Array.isArray(maps) || maps.length === 0 || !maps.every((map) => map instanceof ZoneMap)) {
    throw new InputError(`toPlane was given ${show(maps)}. Give an array of maps, as in [await readMap(path)].`);
  }
  return await planeOf(maps, maps.map(() => "crs"));
}

/** `toPlane`, for a caller that has an option of its own for each map's system. Messages name those `options`. */
export async function planeOf(maps: readonly ZoneMap[], options: readonly string[]): Promise<Plane> {
  if (maps.some(isPlanar)) return await asTheyAre(maps, options);
  const notes: string[] = [], placed: Placed[] = [];
  for (const [i, map] of maps.entries()) placed.push(await place(map, options[i], notes));
  const plane = await choosePlane(placed, notes), layers = placed.map((layer) => project(layer, plane, notes));
  if (placed.some(({ system }) => system.caution !== placed[0].system.caution)) {
    for (const { map, system } of placed) if (system.caution) notes.push(`${map.name} ${system.caution}.`);
  }
  const toDegrees = ([x, y]: Position): number[] => plane.toDegrees([x / plane.metres!, y / plane.metres!]);
  return { layers, unit: "m", crs: plane.crs, notes: [...new Set(notes)], toDegrees };
}
