import { type Command, Option } from "commander";
import type { Figure } from "../../display/mod.ts";
import { progress } from "../../display/progress.ts";
import { VIEWS } from "../../display/plots/options.ts";
import { range } from "../../kernels/rows.ts";
import { KINDS, STOCKS, VARIABLES } from "../../ungroup/series.ts";
import { type DateAxis, readBins } from "../../io/mod.ts";
import { ungroup, type Ungrouping, type UngroupOptions, ungroupStatistics } from "../../ungroup/mod.ts";
import { InputError, rethrowAt } from "../../base/errors.ts";
import { number, repeatable } from "../flags.ts";
import { addOutputFlags, emit, note, type OutputFlags } from "../output.ts";
import { addBinFlags, binOptions } from "../reading.ts";
import { type HelpFlags, helpFrom } from "./ungroup_help.ts";
import { addStatisticsFlags, figuresAskedBy, type StatisticsFlags } from "./ungroup_statistics.ts";

type Passed = "kind" | "variable" | "step" | "nonNegative" | "underlying" | "heaped" | "skipBad" | "level" | "extend";

interface Flags extends OutputFlags, HelpFlags, StatisticsFlags, Pick<UngroupOptions, Passed> {
  edges?: string;
  upper?: string;
  mean?: string;
  periods?: number[];
  sampleSize?: number;
  view?: typeof VIEWS[number];
}

/** Years separated by commas, where 2001-2011 stands for every year from one to the other. */
function parsePeriods(text: string): number[] {
  return text.split(",").flatMap((item, i) => {
    const [, first, last] = /^\s*(\d+)[-–:](\d+)\s*$/.exec(item)?.map(Number) ?? [];
    return first < last ? range(last - first + 1, first) : [number(`Item ${i + 1} of --periods`)(item)];
  });
}

/** Edges separated by commas. An open end is written Infinity, Inf or ∞, or as a plus after the last edge: 0,15,65+. */
function parseEdges(text: string, dates?: DateAxis): number[] {
  return text.replace(/(?<=\d)\+$/, ",Infinity").split(",").map((item, i) => {
    if (/^\+?(inf(inity)?|∞)$/i.test(item.trim())) return Infinity;
    return dates ? dates.parse(item) : number(`Item ${i + 1} of --edges`)(item);
  });
}

async function run(file: string, flags: Flags): Promise<void> {
  // A number is the mean itself, and anything else names a column.
  const mean = flags.mean?.trim() && Number.isFinite(Number(flags.mean)) ? Number(flags.mean) : undefined;
  const table = await readBins(file, binOptions(mean === undefined ? flags : { ...flags, mean: undefined }));
  const { dates } = table;
  const { kind, variable, step, nonNegative, heaped, skipBad, periods, level } = flags;
  note(...table.notes);
  if (dates && step !== undefined && !Number.isInteger(step)) {
    throw new InputError(
      `--step is ${step}, but these dates are counted in whole ${dates.unit}. Give a whole number, or --date-unit days.`,
    );
  }
  const options = {
    kind,
    variable,
    heaped,
    skipBad,
    periods,
    step,
    mean,
    sampleSize: flags.sampleSize,
    nonNegative,
    level,
    underlying: flags.underlying,
    extend: flags.extend,
    edges: flags.edges === undefined ? undefined : parseEdges(flags.edges, dates),
    upper: flags.upper === undefined ? undefined : (dates?.parse ?? number("--upper"))(flags.upper),
    ...await helpFrom(flags),
    onProgress: progress("Ungrouping"),
  };
  const refuse = (error: unknown): never => rethrowAt(file === "-" ? "Standard input" : file, error);
  const x = (result: Ungrouping): string => result.dateUnit ? "Date" : table.axis;
  const draw = async (result: Ungrouping): Promise<Figure> =>
    (await import("../../display/mod.ts")).plot(result, {
      ...flags.view !== "lorenz" && { x: x(result) },
      value: table.valueName,
      view: flags.view,
    });
  const figures = figuresAskedBy(flags);
  if (figures) {
    const statistics = await ungroupStatistics(table, { ...options, ...figures }).catch(refuse);
    note(...statistics.notes);
    const drawn = flags.plot === undefined ? undefined : await ungroup(table, options).catch(refuse);
    return await emit(flags, statistics.tabulate(), () => draw(drawn!));
  }
  const result = await ungroup(table, options).catch(refuse);
  note(...result.notes);
  if (result.exposure && ["count", "total"].includes(result.kind)) {
    note("The results are rates: values per unit of exposure.");
  }
  await emit(flags, result.tabulate(), () => draw(result));
}

export function addUngroup(program: Command): void {
  const command = program.command("ungroup")
    .description("Splits a table in bands into single years or other bands, with intervals.")
    .argument("<file>", "CSV, TSV, xlsx, xls, JSON, Parquet or PC-Axis; - for standard input")
    .option("--step <n>", "the width of the new bins; 1 unless that makes no sense", number("--step"))
    .option("--edges <a,b,...>", "the new bins' edges, in place of --step; the last may be Infinity")
    .option("--upper <n>", 'where an open last bin such as "85+" ends')
    .addOption(
      new Option("--kind <kind>", "what the values are; count unless told").choices([...KINDS, ...STOCKS]),
    )
    .addOption(new Option("--variable <variable>", "what the axis is, where its name does not say").choices(VARIABLES))
    .option(
      "--periods <a,b-c,...>",
      "with --period, the years to estimate, which may lie between the tables",
      parsePeriods,
    )
    .option(
      "--reference <file>",
      "a finer profile or indicator, whose weight is learned; may be repeated",
      repeatable(String),
    )
    .option(
      "--reference-value <column>",
      "its column of values; all of them unless given; may be repeated",
      repeatable(String),
    )
    .option("--extend", "go on beyond the table, as far as the indicators or --edges do")
    .option("--fine-exposure <file>", "exposures in finer bins, in place of --exposure")
    .option("--fine-exposure-value <column>", "its column of values")
    .option("--examples <file>", "fine series of similar populations, whose shapes are learned")
    .option("--examples-value <column>", "its column of values; all of them unless given")
    .option("--sums <file>", "fine totals that the series add up to")
    .option("--sums-value <column>", "its column of values")
    .option("--heaped", "remove the heaps on ages that end in 0 and 5")
    .option(
      "--sample-size <n>",
      "for incomes, the survey's effective size; learned unless given",
      number("--sample-size"),
    )
    .addOption(new Option("--view <view>", "the picture that --plot draws").choices(VIEWS))
    .option("--non-negative", "keep totals and means from going negative")
    .option("--no-non-negative", "let them, even if no value is negative")
    .option("--underlying", "estimate expected counts or rates, without their Poisson chance")
    .option("--level <p>", "the probability of the intervals; 0.95 unless given", number("--level"))
    .addHelpText("after", "\nExample:\n  unbin ungroup ages.csv --value Population --upper 110 --plot ages.svg")
    .action(run);
  addOutputFlags(addBinFlags(addStatisticsFlags(command)));
}
