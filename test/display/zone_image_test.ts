import assert from "node:assert/strict";
import { plotAreal } from "../../lib/display/plots/areal.ts";
import { zoneImage } from "../../lib/display/plots/zone_image.ts";
import { polygon } from "../../lib/regions/polygon.ts";
import { contains } from "../../lib/regions/rings.ts";
import { mosaic } from "../areal/mosaic.ts";
import { ring } from "../io/maps/support.ts";

Deno.test("each pixel shows the zone at its centre, and a hole shows none", () => {
  const zones = [
    ...mosaic(3),
    polygon({ type: "Polygon", coordinates: [ring(403_100, 100_000, 900), ring(403_300, 100_200, 400)] }),
  ];
  const { x, y, rows } = zoneImage(zones, [400_000, 100_000], [404_000, 103_000]);
  for (let j = 3; j < rows.length; j += 17) {
    for (let i = 5; i < rows[j].length; i += 19) {
      assert.equal(
        rows[j][i],
        zones.findIndex(({ rings }) => contains(rings, (x[i] + x[i + 1]) / 2, (y[j] + y[j + 1]) / 2)),
      );
    }
  }
});

Deno.test("a map of very many vertices is painted, and a small one is outlined", () => {
  const kinds = (zones) => {
    const estimate = Float64Array.from(zones.keys());
    const { data } = plotAreal({ zones, estimate, lower: estimate, upper: estimate, kind: "count", level: 0.95 }, {})
      .toJSON();
    return data.filter(({ type }) => type === "heatmap").length;
  };
  assert.deepEqual([kinds(mosaic(3)), kinds(mosaic(70))], [0, 2]);
});
