/** GeoJSON and TopoJSON. */
import { InputError, show } from "../../../base/errors.ts";
import { chooseLayer, unreadable } from "../layers.ts";
import type { Geometry, Layer, Zone } from "../features.ts";

/** Any object of either format, before it is checked. */
interface Node {
  type?: unknown;
  id?: unknown;
  crs?: string | { properties?: { name?: unknown; code?: unknown; href?: unknown } } | null;
  properties?: unknown;
  geometry?: Geometry | null;
  features?: unknown;
  geometries?: unknown;
  objects?: Record<string, Node>;
  attributes?: unknown;
}

const GEOMETRY = /^((Multi)?(Polygon|Point|LineString)|GeometryCollection)$/;

/** One JSON document, or one on each line (RFC 8142 starts each with a record separator). */
export function parseDocuments(text: string, name: string): unknown {
  const parse = (part: string, place: string): unknown => {
    try {
      return JSON.parse(part);
    } catch (error) {
      // GDAL and Python can write NaN for a missing value.
      const mended = part.replace(/("[^"\\]*(?:\\.[^"\\]*)*")|NaN|-?Infinity/g, (_, string) => string ?? "null");
      if (mended !== part) return parse(mended, place);
      throw new InputError(`${place} is not valid JSON (${(error as Error).message}). Mend it, or export it again.`);
    }
  };
  const lines = text.split(text.includes("\x1e") ? "\x1e" : /\r\n?|\n/);
  try {
    if (lines.filter((line) => line.trim()).length > 1) parse(lines.find((line) => line.trim())!, name);
  } catch {
    // The first line is no document by itself, so the text is one.
    return parse(text, name);
  }
  const documents = lines.flatMap((line, i) => line.trim() ? [parse(line, `${name}, line ${i + 1},`)] : []);
  return documents.length === 1 ? documents[0] : documents;
}

/** The `crs` member of the 2008 specification, which GIS programs still write. */
function declared({ crs }: Node): string | undefined {
  if (!crs || typeof crs === "string") return crs || undefined;
  const { name, code, href } = crs.properties ?? {};
  return String(name ?? href ?? (code === undefined ? JSON.stringify(crs) : `EPSG:${code}`));
}

async function fromTopology(topology: Node, name: string, layer: string | undefined): Promise<Layer> {
  const objects = topology.objects ?? {}, all = Object.keys(objects);
  const hasAreas = (node: Node): boolean =>
    Array.isArray(node?.geometries) ? node.geometries.some(hasAreas) : /Polygon$/.test(String(node?.type));
  const chosen = chooseLayer(layer === undefined ? all.filter((key) => hasAreas(objects[key])) : all, name, layer);
  const { feature } = await import("topojson-client");
  try {
    const { features } = fromGeoJson(feature(topology, objects[chosen]), name);
    const crs = declared(objects[chosen]) ?? declared(topology);
    return { features, crs, notes: [`Read ${name} as TopoJSON, layer "${chosen}".`] };
  } catch (error) {
    throw unreadable(name, "TopoJSON", error);
  }
}

function fromGeoJson(root: unknown, name: string): Layer {
  const features: Zone[] = [], systems = new Set<string | undefined>();
  const visit = (node: Node, depth: number): void => {
    const place = depth ? `${name}, feature ${features.length + 1},` : name;
    const members = Array.isArray(node) ? node : node?.features ?? (depth ? undefined : node?.geometries);
    if (node?.attributes) {
      throw new InputError(`${name} is Esri JSON. Export it as GeoJSON, which ArcGIS servers give for f=geojson.`);
    } else if (Array.isArray(members) && depth < 2) {
      for (const member of members) visit(member, depth + 1);
    } else if (node?.type === "Feature" || node?.geometry !== undefined) {
      const { id, properties, geometry = null } = node;
      features.push({
        ...typeof id === "string" || typeof id === "number" ? { id } : {},
        properties: typeof properties === "object" ? { ...properties } : {},
        geometry,
      });
    } else if (GEOMETRY.test(String(node?.type))) features.push({ properties: {}, geometry: node as Geometry });
    else throw new InputError(`${place} is ${show(node)}, which is not GeoJSON. Give features with polygons.`);
    systems.add(declared(node)).add(declared(node.geometry ?? {}));
  };
  visit(root as Node, 0);
  systems.delete(undefined);
  if (systems.size > 1) {
    throw new InputError(`${name} mixes the coordinate systems ${show([...systems])}. Export it in one system.`);
  }
  return { features, crs: [...systems][0], notes: [`Read ${name} as GeoJSON.`] };
}

/** The features of parsed GeoJSON or TopoJSON. */
export async function fromJson(root: unknown, name: string, layer: string | undefined): Promise<Layer> {
  return (root as Node)?.type === "Topology" ? await fromTopology(root as Node, name, layer) : fromGeoJson(root, name);
}
