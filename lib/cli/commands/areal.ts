import { type Command, Option } from "commander";
import { areal, type ArealEstimate, type ArealOptions } from "../../areal/mod.ts";
import { probability } from "../../base/checks.ts";
import { InputError, rethrowAt } from "../../base/errors.ts";
import { plot, progress } from "../../display/mod.ts";
import { writeAtomically } from "../../io/files.ts";
import { type Plane, readMap, toGeoJson, type ZoneMap } from "../../io/maps/mod.ts";
import { planeOf } from "../../io/maps/plane.ts";
import { normalQuantile } from "../../math/special.ts";
import { number } from "../flags.ts";
import { inFlags } from "../option_names.ts";
import { addOutputFlags, emit, emitFigure, note, type OutputFlags } from "../output.ts";

type Named =
  | "to"
  | "id"
  | "exposure"
  | "weight"
  | "error"
  | "margin"
  | "crs"
  | "toCrs"
  | "layer"
  | "toLayer"
  | "encoding";
interface Flags
  extends OutputFlags, Partial<Record<Named, string>>, Pick<ArealOptions, "kind" | "underlying" | "level"> {
  value: string;
  grid?: number;
  marginLevel?: number;
}

/** A property that may not be negative. */
function amounts(map: ZoneMap, property: string | undefined, flag: string): Float64Array | undefined {
  if (property === undefined) return undefined;
  const values = map.numbers(property, flag), i = values.findIndex((value) => value < 0);
  if (i < 0) return values;
  throw new InputError(
    `In ${map.name}, ${map.label(i)} has ${values[i]} for "${property}", but ${flag} cannot be negative. Correct it.`,
  );
}

function geoJsonOf(result: ArealEstimate, target: ZoneMap | undefined, { toDegrees }: Plane): object {
  const figures = result.records();
  if (target) return toGeoJson(target, figures.map(({ id: _, ...rest }) => rest));
  const features = result.zones.map((zone, t) => {
    const coordinates = zone.coordinates()[0].map((ring) => ring.map((position) => toDegrees?.(position) ?? position));
    return { type: "Feature", id: result.ids[t], properties: figures[t], geometry: { type: "Polygon", coordinates } };
  });
  return { type: "FeatureCollection", features };
}

async function run(file: string, flags: Flags): Promise<void> {
  if ((flags.to === undefined) === (flags.grid === undefined)) {
    throw new InputError("Say where the values go: give either --to FILE or --grid SIZE.");
  }
  if (flags.grid !== undefined && (flags.weight ?? flags.id)) {
    throw new InputError("--weight and --id name properties of the target. Use them with --to.");
  }
  if (flags.error && flags.margin) throw new InputError("Both --error and --margin were given. Give one of them.");
  const { encoding, kind, underlying, level } = flags,
    source = await readMap(file, { crs: flags.crs, layer: flags.layer, encoding });
  const target = flags.to === undefined
    ? undefined
    : await readMap(flags.to, { crs: flags.toCrs, layer: flags.toLayer, encoding }).catch((error) => {
      throw error instanceof InputError
        ? new InputError(inFlags(error.message, { crs: "--to-crs", layer: "--to-layer" }))
        : error;
    });
  const z = normalQuantile((1 + probability(flags.marginLevel ?? 0.9, "--margin-level")) / 2);
  const known = {
    ids: source.ids(),
    values: source.numbers(flags.value, "--value"),
    sd: amounts(source, flags.error, "--error") ??
      amounts(source, flags.margin, "--margin")?.map((margin) => margin / z),
    exposure: amounts(source, flags.exposure, "--exposure"),
  };
  const wanted = target && { ids: target.ids(flags.id, "--id"), weight: amounts(target, flags.weight, "--weight") };
  const maps = target ? [source, target] : [source],
    plane = await planeOf(maps, ["crs", "toCrs"]),
    [from, to] = plane.layers;
  note(...maps.flatMap(({ notes }) => notes), ...plane.notes);
  const options = { kind, underlying, level, onProgress: progress("Estimating") };
  const goal = wanted ? { zones: to, ...wanted } : { grid: flags.grid! };
  const result = await areal({ zones: from, ...known }, goal, options).catch((error) => rethrowAt(file, error));
  note(...result.notes);
  if (result.kind === "rate") note(`The results are rates: "${flags.value}" per unit of "${flags.exposure}".`);
  const value = result.kind === "rate" ? `${flags.value} ÷ ${flags.exposure}` : flags.value;
  const figure = (): ReturnType<typeof plot> => plot(result, { value, unit: plane.unit });
  if (!/\.(geo)?json$/i.test(flags.out ?? "")) return await emit(flags, result, figure);
  await writeAtomically(flags.out!, JSON.stringify(geoJsonOf(result, target, plane)) + "\n");
  await emitFigure(flags, figure);
}

export function addAreal(program: Command): void {
  const command = program.command("areal")
    .description("Moves counts, means or rates from one set of zones to another, or to a grid, with intervals.")
    .argument("<source>", "GeoJSON, TopoJSON or a shapefile, zipped or not")
    .requiredOption("--value <property>", "the source's property to move")
    .option("--to <file>", "the target zones")
    .option(
      "--grid <size>",
      "squares of this side, in metres unless the map is planar, in place of --to",
      number("--grid"),
    )
    .option("--id <property>", "the target's property that names its zones")
    .addOption(new Option("--kind <kind>", "what the values are; count unless told").choices(["count", "mean"]))
    .option("--exposure <property>", "the source's exposure, such as births; counts then give rates")
    .option("--weight <property>", "the target's ancillary weight, such as addresses; its power is learned")
    .option("--error <property>", "the source's standard errors")
    .option("--margin <property>", "the source's margins of error")
    .option("--margin-level <level>", "the margins' confidence level; 0.9 unless given", number("--margin-level"))
    .option("--underlying", "estimate expected counts or rates, without their Poisson chance")
    .option("--level <p>", "the probability of the intervals; 0.95 unless given", number("--level"))
    .optionsGroup("Reading the maps (found from them unless given):")
    .option("--crs <system>", 'the source\'s coordinate system, such as EPSG:27700, or "planar"')
    .option("--to-crs <system>", "the target's")
    .option("--layer <name>", "the source's layer, in a TopoJSON or zip file with several")
    .option("--to-layer <name>", "the target's")
    .option("--encoding <name>", "the encoding of a shapefile's text")
    .addHelpText(
      "after",
      "\nAn --out that ends in .geojson gets the target's features with the results added.\n\nExample:\n" +
        "  unbin areal wards.geojson --value population --to districts.zip --id code --plot map.png",
    )
    .action(run);
  addOutputFlags(command, [".geojson"]);
}
