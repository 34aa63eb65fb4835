import { type Command, Option } from "commander";
import { InputError } from "../../base/errors.ts";
import { progress } from "../../display/mod.ts";
import { plotBins } from "../../display/plots/bins.ts";
import { binFrom, type BinFromOptions } from "../../io/large/mod.ts";
import { numberList, repeatable } from "../flags.ts";
import { addOutputFlags, emit, note, type OutputFlags } from "../output.ts";
import { addTableFlags, tableOptions } from "../reading.ts";

interface Flags extends OutputFlags, Pick<BinFromOptions, "y" | "spacing" | "table" | "engine"> {
  x: string[];
  bins?: number[];
  edges?: number[][];
  range?: (number[] | null)[];
  centres?: boolean;
}

const EXAMPLES = `
A bin includes its lower edge, and the last bin its upper edge too. Rows that are
outside, missing or infinite are counted on standard error. A server's credentials
come from CLICKHOUSE_USER and CLICKHOUSE_PASSWORD.

Examples:
  unbin bin people.csv --x age --y income --edges 0,18,30,45,65,100
  unbin bin "trips/*.parquet" --x lon,lat --bins 60,40 --out grid.csv --plot grid.png
  unbin bin http://localhost:8123 --table city.trips --x hour --y minutes --bins 96`;

/** Names separated by commas, among which "\," is a comma. */
function names(text: string): string[] {
  return text.split(/(?<!\\),/).map((name) => name.replaceAll("\\,", ",").trim());
}

async function run(sources: string[], flags: Flags): Promise<void> {
  const { x, y, spacing, table, engine } = flags;
  if ((flags.bins === undefined) === (flags.edges === undefined)) {
    throw new InputError("Give either --bins (how many) or --edges (where they lie), and not both.");
  }
  if (flags.plot && x.length > 2) {
    throw new InputError(`--plot draws one or two axes, and --x names ${x.length}. Leave it out.`);
  }
  const perAxis = <T>(flag: string, given?: T[]): T[] | undefined => {
    if (!given || given.length === x.length) return given;
    if (given.length === 1) return x.map(() => given[0]);
    throw new InputError(
      `${flag} is given for ${given.length} axes, and --x names ${x.length}. Give one, or one per axis.`,
    );
  };
  const summary = await binFrom(sources, {
    ...tableOptions(flags),
    ...{ x, y, spacing, table, engine },
    bins: perAxis("--bins", flags.bins),
    edges: perAxis("--edges", flags.edges),
    range: perAxis("--range", flags.range),
    onProgress: progress("Binning"),
  });
  note(...summary.notes);
  await emit(flags, summary.tabulate({ centres: flags.centres }), () => plotBins(summary));
}

/** Adds `unbin bin`. */
export function addBin(program: Command): void {
  const command = program.command("bin")
    .summary("reduce rows of any number to a count, mean and variance per bin")
    .description("Reduces rows to a count, mean and variance per bin, which ungroup and the library read as they are.")
    .argument("<source...>", 'a file, several, a glob, "-" for standard input, or the address of a ClickHouse server')
    .requiredOption("--x <columns>", "the column to bin by, or several separated by commas", names)
    .option("--y <column>", "the column to summarise; without it, rows are only counted")
    .option("--bins <n>", "how many bins: one number, or one per axis separated by commas", numberList("--bins"))
    .option(
      "--edges <a,b,…>",
      "the edges, in place of --bins; may be repeated for each axis",
      repeatable(numberList("--edges")),
    )
    .option(
      "--range <low,high>",
      'what the bins cover, or "auto" for the extent of the rows; may be repeated for each axis',
      repeatable((text) => text === "auto" ? null : numberList("--range")(text)),
    )
    .addOption(new Option("--spacing <kind>", "equal widths, or equal numbers of rows").choices(["equal", "quantile"]))
    .option("--centres", "add the mean position of each bin's rows, as is done anyway for several axes")
    .option("--table <name>", "the table on the server, as name or database.name")
    .addOption(
      new Option("--engine <name>", "what reads the files; chosen by size unless given").choices([
        "auto",
        "memory",
        "duckdb",
      ]),
    )
    .addHelpText("after", EXAMPLES);
  addOutputFlags(addTableFlags(command)).action(run);
}
