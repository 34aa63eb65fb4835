import { numbers, oneOf, positive } from "../base/checks.ts";
import { InputError, show } from "../base/errors.ts";
import { at, Measurement } from "./measurement.ts";
import { polygon } from "./polygon.ts";
import { box, type Region, type RegionJSON } from "./region.ts";
import { Composite } from "./union.ts";

/** A measurement as plain data. */
export type MeasurementJSON = { kind: Measurement["kind"] } & RegionJSON;

export function measurementToJSON({ kind, region }: Measurement): MeasurementJSON {
  return { kind, ...region.toJSON() };
}

function regionFromJSON(json: RegionJSON): Region {
  if ("box" in json) return String(json.box[0]) === String(json.box[1]) ? at(json.box[0]).region : box(...json.box);
  if ("polygon" in json) return polygon({ type: "MultiPolygon", coordinates: json.polygon });
  if (!json.parts?.length || json.parts.length !== json.shares?.length) {
    throw new InputError(`${show(json)} is no region. It needs a box, a polygon, or parts with their shares.`);
  }
  const shares = Array.from(numbers(json.shares, "shares"));
  return new Composite(json.parts.map(regionFromJSON), shares, positive(json.volume, "volume"));
}

export function measurementFromJSON(json: MeasurementJSON): Measurement {
  return new Measurement(oneOf(json.kind, "A measurement's kind", ["point", "total", "mean"]), regionFromJSON(json));
}
