import { type Command, Option } from "commander";
import { resolve } from "node:path";
import { KINDS } from "../../areal/inputs.ts";
import { areal, type ArealEstimate, type ArealOptions } from "../../areal/mod.ts";
import { InputError, rethrowAt } from "../../base/errors.ts";
import type { TableData } from "../../base/tabular.ts";
import { type Figure, progress } from "../../display/mod.ts";
import { plotAreals } from "../../display/plots/areal.ts";
import { bandName } from "../../display/plots/options.ts";
import type { Plane, ZoneMap } from "../../io/maps/mod.ts";
import { planeOf } from "../../io/maps/plane.ts";
import { MAP_ENDINGS, RASTER_ENDINGS, rasterSystem, saveMap } from "../../io/maps/save_map.ts";
import { number, repeatable } from "../flags.ts";
import { addOutputFlags, emit, emitFigure, endingOf, note, type OutputFlags } from "../output.ts";
import { addTableFlags } from "../reading.ts";
import {
  amounts,
  idsNamedBy,
  type InputFlags,
  noteAbout,
  readExposure,
  readSource,
  readTarget,
  readValue,
  readWeights,
} from "./areal_inputs.ts";

interface Flags extends OutputFlags, Omit<InputFlags, "kind">, Pick<ArealOptions, "kind" | "underlying" | "level"> {
  grid?: number;
}

const EXAMPLES = `
An --out that ends in .geojson, .json or .gpkg gets the target's features with the
results added. One that ends in .tif gets a grid, with a band for each column.

Examples:
  unbin areal wards.geojson --value population --to districts.zip --id code --plot map.png
  unbin areal tracts.gpkg --join census.csv --on GEOID --value people --grid 500 --out people.tif`;

/** Refuses flags that do not fit together, before any file is read. */
function checkFlags(flags: Flags): void {
  const { value, to, grid, error, margin, join, weightMap, out = "" } = flags;
  if ((to === undefined) === (grid === undefined)) {
    throw new InputError("Say where the values go: give either --to FILE or --grid SIZE.");
  }
  const { id, covariate, category, parent } = flags;
  const ofTarget = Object.entries({ id, weight: weightMap ? undefined : flags.weight, covariate, category, parent });
  const [stray] = ofTarget.find(([, property]) => property !== undefined) ?? [];
  if (grid !== undefined && stray) throw new InputError(`--${stray} names a property of the target. Use it with --to.`);
  if (flags.sourceWeight !== undefined && (flags.weight === undefined || weightMap)) {
    throw new InputError(
      "--source-weight is the source's total of the target's --weight. Give both, and no --weight-map.",
    );
  }
  if (error && margin) throw new InputError("Both --error and --margin were given. Give one of them.");
  if (new Set(value).size < value.length) throw new InputError("A --value is given twice. Name each property once.");
  if ((error ?? margin ?? value).length !== value.length) {
    throw new InputError(`There are ${value.length} of --value. Give one ${error ? "--error" : "--margin"} for each.`);
  }
  if ((join === undefined) !== (flags.on === undefined)) {
    throw new InputError("--join names a table, and --on its column of codes. Give both.");
  }
  if (to !== undefined && RASTER_ENDINGS.includes(endingOf(out))) {
    throw new InputError(`${out} would be a GeoTIFF, which holds only a --grid. For zones, end its name with .gpkg.`);
  }
  // GeoJSON can be written back whole, but a GeoPackage would lose its other layers.
  const inputs = [join, weightMap, /json$/i.test(out) ? undefined : to];
  if (out && inputs.some((input) => input !== undefined && resolve(input) === resolve(out))) {
    throw new InputError(`--out would overwrite ${out}, which this command also uses. Choose another name.`);
  }
}

/** One table for several values, with a column that tells them apart. */
function stacked(results: readonly ArealEstimate[], names: readonly string[]): TableData {
  const tables = results.map((result) => result.tabulate());
  if (tables.length === 1) return tables[0];
  const [id, ...figures] = tables[0].columns;
  return {
    columns: [id, "value", ...figures],
    rows: tables.flatMap(({ rows }, k) => rows.map((row) => row.toSpliced(1, 0, names[k]))),
    notes: tables.flatMap(({ notes = [] }) => notes),
  };
}

async function write(
  results: readonly ArealEstimate[],
  flags: Flags,
  place: { plane: Plane; target?: ZoneMap },
): Promise<void> {
  const { value: names, exposure, out = "" } = flags;
  const titled = results.map((result, k) => ({
    result,
    value: result.kind === "rate" ? `${names[k]} ÷ ${exposure}` : names[k],
  }));
  const figure = (): Figure => plotAreals(titled, { unit: place.plane.unit });
  if (!MAP_ENDINGS.includes(endingOf(out))) return await emit(flags, stacked(results, names), figure);
  await saveMap(
    out,
    results.length === 1 ? results[0] : Object.fromEntries(names.map((name, k) => [name, results[k]])),
    place,
  );
  await emitFigure(flags, figure);
}

/** What a covariate's effect is on. */
const SCALES = { count: "the log count", rate: "the log rate", share: "the log odds", mean: "the mean" };

/** What there is to say of one value's result. */
function notesOn({ notes, kind, effects, level }: ArealEstimate, name: string, { exposure }: Flags): string[] {
  const rounded = (value: number): number => Number(value.toPrecision(3));
  const figures = Object.entries(effects?.figures ?? {}).map(([covariate, { estimate, lower, upper }]) =>
    `The effect of "${covariate}" on ${SCALES[kind]} is ${rounded(estimate)} ` +
    `(${bandName(level)} ${rounded(lower)} to ${rounded(upper)}).`
  );
  const rates = kind === "rate" ? [`The results are rates: "${name}" per unit of "${exposure}".`] : [];
  return [...notes, ...figures, ...rates];
}

/** Shows the results' notes. One that holds for every value is shown once, and the others name their value. */
function noteResults(results: readonly ArealEstimate[], flags: Flags): void {
  const each = results.map((result, k) => notesOn(result, flags.value[k], flags));
  const common = each[0].filter((sentence) => each.every((own) => own.includes(sentence)));
  note(...common);
  each.forEach((own, k) =>
    note(...own.filter((sentence) => !common.includes(sentence)).map((rest) => `For "${flags.value[k]}": ${rest}`))
  );
}

async function run(file: string, flags: Flags): Promise<void> {
  checkFlags(flags);
  const source = await readSource(file, flags);
  const target = flags.to === undefined ? undefined : await readTarget(flags.to, flags);
  const known = flags.value.map((_, k) => readValue(source.map, flags, k));
  const exposure = readExposure(source.map, flags);
  const weight = amounts(source.map, flags.sourceWeight, "--source-weight");
  const ids = idsNamedBy(target?.zones.parent, source, flags);
  const plane = await planeOf(target ? [source.map, target.map] : [source.map], ["crs", "toCrs"]);
  if (RASTER_ENDINGS.includes(endingOf(flags.out ?? ""))) await rasterSystem(plane);
  const [from, to] = plane.layers;
  noteAbout("source", source.map.notes);
  noteAbout("target", target?.map.notes);
  note(...plane.notes);

  const weightMap = await readWeights(plane, flags);
  const { value: names, kind, underlying, level } = flags;
  const byName = <T>(items: T[]): Record<string, T> => Object.fromEntries(names.map((name, k) => [name, items[k]]));
  const values = { values: byName(known.map(({ values }) => values)), sd: byName(known.map(({ sd }) => sd)) };
  const goal = target ? { zones: to, ...target.zones } : { grid: flags.grid! };
  const options = { kind, weightMap, underlying, level, onProgress: progress("Estimating") };
  const named = await areal({ zones: from, ids, exposure, weight, ...values }, goal, options)
    .catch((error) => rethrowAt(file, error))
    .finally(() => noteAbout("weights", weightMap?.notes));
  const results = names.map((name) => named[name]);
  noteResults(results, flags);
  await write(results, flags, { plane, target: target?.map });
}

export function addAreal(program: Command): void {
  const properties = repeatable(String);
  const command = program.command("areal")
    .description("Moves counts, means or rates from one set of zones to another, or to a grid, with intervals.")
    .argument("<source>", "GeoJSON, TopoJSON, a GeoPackage, FlatGeobuf, GeoParquet or a shapefile, zipped or not")
    .requiredOption("--value <property>", "the source's property to move; may be repeated", properties)
    .option("--to <file>", "the target zones")
    .option(
      "--grid <size>",
      "squares of this side, in metres unless the map is planar, in place of --to",
      number("--grid"),
    )
    .option("--id <property>", "the target's property that names its zones; rows that share one are one zone")
    .option("--source-id <property>", "the source's")
    .option("--join <file>", "a table that holds the source's values")
    .option("--on <column>", "the table's column of codes, or column=property to name the source's too")
    .addOption(new Option("--kind <kind>", "what the values are; count unless told").choices(KINDS))
    .option("--exposure <property>", "the source's exposure, such as births; counts then give rates")
    .option("--weight <property>", "the target's ancillary weight, such as addresses; its power is learned")
    .option(
      "--weight-map <file>",
      "weights from a GeoTIFF, points or polygons; --weight then names its band or property",
    )
    .option("--source-weight <property>", "the source's own total of --weight, where the targets cover only a part")
    .option(
      "--covariate <property>",
      "a number or a category of the target, whose effect is learned; may be repeated",
      properties,
    )
    .option("--category <property>", "a covariate whose numbers are codes of categories; may be repeated", properties)
    .option("--parent <property>", "the id of the source that holds each target; the maps are then not overlaid")
    .option("--error <property>", "the source's standard errors; one for each --value", properties)
    .option("--margin <property>", "the source's margins of error; one for each --value", properties)
    .option("--margin-level <level>", "the margins' confidence level; 0.9 unless given", number("--margin-level"))
    .option("--underlying", "estimate expected counts or rates, without their Poisson chance")
    .option("--level <p>", "the probability of the intervals; 0.95 unless given", number("--level"))
    .optionsGroup("Reading the maps (found from them unless given):")
    .option("--crs <system>", 'the source\'s coordinate system, such as EPSG:27700, or "planar"')
    .option("--to-crs <system>", "the target's")
    .option("--weight-crs <system>", "the weight map's")
    .option("--layer <name>", "the source's layer, in a GeoPackage, TopoJSON or zip file with several")
    .option("--to-layer <name>", "the target's")
    .option("--weight-layer <name>", "the weight map's")
    .addHelpText("after", EXAMPLES)
    .action(run);
  addOutputFlags(addTableFlags(command), MAP_ENDINGS.filter((ending) => ending !== ".json"));
}
