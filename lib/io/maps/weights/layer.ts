/** A layer of points or of polygons as a weight map. */
import type { WeightMap } from "../../../areal/weight_map.ts";
import { InputError, show } from "../../../base/errors.ts";
import { sharedArea } from "../../../regions/clipping.ts";
import { indexExtents } from "../../../regions/extent_index.ts";
import { contains } from "../../../regions/rings.ts";
import { counted } from "../../text/words.ts";
import { type Geometry, partsOf } from "../features.ts";
import { checkDegrees, intoPlane, type Plane, warpToPlane } from "../plane.ts";
import { systemOf } from "../systems.ts";
import type { ZoneMap } from "../zone_map.ts";

/** Outlines that only touch share an area of rounding, which is below this share of either. */
const TOUCHING = 1e-9;

function pointsOf(geometry: Geometry | null, name: () => string): number[][] {
  if (geometry?.geometries) return geometry.geometries.flatMap((member) => pointsOf(member, name));
  const points = (geometry?.type === "Point" ? [geometry.coordinates] : geometry?.coordinates) as number[][];
  const isPosition = (point: number[]): boolean => Number.isFinite(point?.[0]) && Number.isFinite(point[1]);
  if (/^(Multi)?Point$/.test(String(geometry?.type)) && Array.isArray(points) && points.every(isPosition)) {
    return points;
  }
  throw new InputError(`${name()} is ${show(geometry)}. A weight map is a layer of points, or a layer of polygons.`);
}

async function pointWeights(map: ZoneMap, plane: Plane, amounts: readonly number[] | undefined): Promise<WeightMap> {
  const system = plane.crs === undefined ? undefined : await systemOf(map.crs ?? "EPSG:4326", map.name);
  const warp = system && warpToPlane(system, await systemOf(plane.crs!));
  const points = map.features.flatMap(({ geometry }, i) => {
    const own = pointsOf(geometry, () => `${map.name}, ${map.label(i)}`);
    return own.map((point) => {
      if (system && system.metres === undefined) checkDegrees(map, i, point, "crs");
      const place = warp?.position(point) ?? point;
      return { low: place, high: place, amount: amounts ? amounts[i] / own.length : 1 };
    });
    // A point with no place in the plane is far from every zone.
  }).filter(({ low }) => !low.includes(NaN));
  const near = await indexExtents(points);
  // `contains` gives a point on a border to just one of the zones that meet there.
  const totalsOver: WeightMap["totalsOver"] = (polygons) =>
    Promise.resolve(Float64Array.from(polygons, (outline) =>
      near(outline).map((k) => points[k])
        .reduce((total, { low: [x, y], amount }) => contains(outline.rings, x, y) ? total + amount : total, 0)));
  return { totalsOver, notes: system ? [`The points of ${map.name} are in ${system.name}.`] : [] };
}

async function polygonWeights(map: ZoneMap, plane: Plane, amounts: readonly number[] | undefined): Promise<WeightMap> {
  const { polygons: holders, notes } = await intoPlane(map, plane);
  const near = await indexExtents(holders);
  const totalsOver: WeightMap["totalsOver"] = (polygons) =>
    Promise.resolve(Float64Array.from(polygons, (outline) =>
      near(outline).reduce((total, k) => {
        const { volume } = holders[k];
        const area = sharedArea(outline, holders[k]);
        const least = TOUCHING * Math.min(volume, "area" in outline ? outline.area : outline.volume);
        return area > least ? total + area * (amounts ? amounts[k] / volume : 1) : total;
      }, 0)));
  return { totalsOver, notes };
}

/** The weight map of a layer. Each feature holds its value of the property, or else a point 1 and a polygon its area. */
export async function layerWeights(map: ZoneMap, plane: Plane, property: string | undefined): Promise<WeightMap> {
  const amounts = property === undefined
    ? undefined
    : map.values(property, { flag: "`weight`" }).map((value) => value ?? 0);
  const negative = amounts?.findIndex((amount) => amount < 0) ?? -1;
  if (negative >= 0) {
    throw new InputError(
      `${map.name}, ${map.label(negative)}: "${property}" is ${
        amounts![negative]
      }, and a weight cannot be negative. Correct it.`,
    );
  }
  const areAreas = partsOf(map.features[0].geometry).length > 0;
  const { totalsOver, notes = [] } = await (areAreas ? polygonWeights : pointWeights)(map, plane, amounts);
  const meaning = amounts
    ? `its "${property}", or none if that is missing`
    : `${areAreas ? "its area" : "1"} (\`weight\` changes that)`;
  const summary = `The weight of each of the ${
    counted(map.length, areAreas ? "polygon" : "point")
  } of ${map.name} is ${meaning}.`;
  return { totalsOver, notes: [...map.notes, ...notes, summary] };
}
