/** The whole command on an everyday pair of maps, beside area weighting in R, which gives no intervals. */
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { Random } from "unbin";
import { divide, land, ragged } from "../../data/sets/mosaic.ts";
import { sum } from "../../lib/math/statistics.ts";
import { agree, type BenchCase, bestOf } from "../harness/mod.ts";

const SOURCES = 100;
const TARGETS = 3000;
const RADIUS = 20_000;
const RUNS = 3;
const CONFIG = fileURLToPath(new URL("../../deno.json", import.meta.url));
const SCRIPT = fileURLToPath(new URL("./_interpolate_aw.R", import.meta.url));

/** Two simulated maps of one town, as GeoJSON. Their boundaries cross. */
function simulatedMaps(): string[] {
  const random = new Random(1);
  const home = (): [number, number] => [random.normal(0, RADIUS / 2.5), random.normal(0, RADIUS / 2.5)];
  const town = land([0, 0], [RADIUS, RADIUS], { count: 12 * TARGETS, home });
  const outline = ragged(RADIUS / 50, random);
  return [SOURCES, TARGETS].map((count) => {
    const features = divide(town, count, random).map((piece, k) => ({
      type: "Feature",
      properties: { code: `zone ${k}`, people: random.poisson(9000 * Math.exp(random.normal(0, 0.3))) },
      geometry: outline(piece),
    }));
    const crs = { type: "name", properties: { name: "urn:ogc:def:crs:EPSG::3857" } };
    return JSON.stringify({ type: "FeatureCollection", crs, features });
  });
}

/** The sum of the second column of the table that a program prints. */
async function totalFrom(program: string, args: string[]): Promise<number> {
  const { success, stdout, stderr } = await new Deno.Command(program, { args }).output();
  const [printed, complaint] = [stdout, stderr].map((bytes) => new TextDecoder().decode(bytes).trim());
  if (!success) throw new Error(`${program} failed:\n${complaint}`);
  return sum(printed.split("\n").slice(1).map((line) => Number(line.split(",")[1])));
}

function hasSf(): Promise<boolean> {
  return totalFrom("Rscript", ["-e", 'invisible(loadNamespace("sf"))']).then(() => true, () => false);
}

export default {
  title: "The command for maps",
  async run() {
    const folder = await Deno.makeTempDir();
    try {
      const [source, target] = ["source", "target"].map((name) => join(folder, `${name}.geojson`));
      await Promise.all(simulatedMaps().map((text, k) => Deno.writeTextFile([source, target][k], text)));
      const command = ["task", "--quiet", "--config", CONFIG, "unbin", "areal", source, "--value", "people"];
      const ours = await bestOf(RUNS, () => totalFrom(Deno.execPath(), [...command, "--to", target]));
      const peer = await hasSf()
        ? await bestOf(RUNS, () => totalFrom("Rscript", [SCRIPT, source, target, "people"]))
        : undefined;
      return [{
        what: `unbin areal, ${SOURCES} simulated zones to ${TARGETS} that cross them`,
        ours: ours.ms,
        peer: { name: "sf's st_interpolate_aw", figure: peer?.ms, skipped: peer ? undefined : "no R here has sf" },
        target: { withinTimes: 3 },
        agreement: peer && agree(ours.result, peer.result, { relative: 0.01 }),
      }];
    } finally {
      await Deno.remove(folder, { recursive: true });
    }
  },
} satisfies BenchCase;
