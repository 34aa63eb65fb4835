/** The releases of bins and groups: histogram, totals, means and quantiles. */
import { type Command, Option } from "commander";
import { InputError } from "../../base/errors.ts";
import type { PrivateSheet } from "../../io/records/private_sheet.ts";
import { labelColumn, publicColumn } from "../../io/records/public_column.ts";
import type { Neighbours } from "../../privacy/guarantee.ts";
import { planRelease, releaseCounts, releaseMeans, releaseQuantiles, releaseTotals } from "../../privacy/mod.ts";
import { number, numberList } from "../flags.ts";
import { showPlan } from "./release_plan.ts";
import { addGroupFlags, addRowsArgument, checkApart, publishedName } from "./release_rows.ts";
import { addReleaseFlags, checkFlags, publish, readPrivate, releaseOptions } from "./release_shared.ts";
import type { ReleaseFlags } from "./release_shared.ts";

interface StatisticFlags extends ReleaseFlags {
  column?: string;
  x?: string;
  edges?: number[];
  by?: string;
  groups?: string[];
  neighbours: Neighbours;
  bounds?: [number, number];
  change?: number;
  quantiles?: number[];
  rows?: number;
  encoding?: string;
}

type Kind = "counts" | "totals" | "means" | "quantiles";

const CLAMPED = "outside the bounds is clamped, and any that is not a finite number";

/** How each statistic of a column is released and called. */
const OF_VALUES = {
  totals: { release: releaseTotals, title: "Totals", axis: "Total" },
  means: { release: releaseMeans, title: "Means", axis: "Mean" },
  quantiles: { release: releaseQuantiles, title: "Quantiles", axis: "Quantile of" },
};

/** The options that the release shares with its plan. One that the command lacks is left out. */
function publicOptions({ edges, groups, neighbours, maxRows, bounds, change, quantiles }: StatisticFlags): object {
  const options = { edges, groups, neighbours, maxRows, bounds, change, quantiles };
  return Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined));
}

/** The column that is cut into bins, and the flag that names it. */
function binned(kind: Kind, { column, x }: StatisticFlags): [column: string | undefined, flag: string] {
  return kind === "counts" ? [column, "--column"] : [x, "--x"];
}

function checkCells(kind: Kind, flags: StatisticFlags): void {
  const [column, flag] = binned(kind, flags);
  if ((column === undefined) !== (flags.edges === undefined)) {
    throw new InputError(`${flag} and --edges go together. Give the column to cut into bins, and the bins' edges.`);
  }
  if ((flags.by === undefined) !== (flags.groups === undefined)) {
    throw new InputError(
      "--by and --groups go together. List the groups from what is publicly known, such as --groups north,south: " +
        "a list read from the file could give a person away.",
    );
  }
  if (kind === "counts" && column === undefined && flags.by === undefined) {
    throw new InputError("There is nothing to count. Give --column with --edges, or --by with --groups, or both.");
  }
  if (flags.rows !== undefined && !flags.dryRun) {
    throw new InputError("--rows is for --dry-run. Add that, or remove it.");
  }
}

/** What becomes of odd rows. It is said whether or not there are any. */
function rowNotes(kind: Kind, names: { x?: string; by?: string; y?: string }, neighbours: Neighbours): string[] {
  const { x, by, y } = names;
  const isFilled = kind === "totals" || neighbours === "value";
  return [
    x &&
    `Any "${x}" outside the edges joins the nearest bin, and any that is not a finite number joins none, without notice.`,
    by && `Any row whose "${by}" is not among the groups, letter case aside, is left out without notice.`,
    y && `Any "${y}" ${CLAMPED} ${isFilled ? "becomes their middle" : "is left out"}, without notice.`,
    kind === "counts" ? "A noisy count may be negative." : undefined,
  ].filter((note) => note !== undefined);
}

/** The rows may not be asked how they are encoded, so a name that a wrong encoding would spoil earns a warning. */
function encodingNotes({ groups, encoding }: StatisticFlags): string[] {
  const name = encoding === undefined ? groups?.find((group) => /[^ -~]/.test(group)) : undefined;
  if (name === undefined) return [];
  return [`Warning: "${name}" matches no row if the file is text in an older encoding. If so, give --encoding.`];
}

function nameOf(sheet: PrivateSheet, column: string | undefined, flag: string): string | undefined {
  return column === undefined ? undefined : publishedName(sheet, column, flag);
}

async function run(kind: Kind, file: string | undefined, flags: StatisticFlags): Promise<void> {
  checkFlags(flags);
  checkCells(kind, flags);
  const { epsilon, targetError, rows, neighbours } = flags;
  if (flags.dryRun) return showPlan(planRelease(kind, { ...publicOptions(flags), epsilon, targetError, rows }), flags);

  const sheet = await readPrivate(file, flags);
  const [column, flag] = binned(kind, flags);
  const x = nameOf(sheet, column, flag);
  const by = nameOf(sheet, flags.by, "--by");
  const y = kind === "counts" ? undefined : nameOf(sheet, flags.column, "--column");
  const isPublic = neighbours === "value";
  if (isPublic) {
    checkApart(sheet, ["--column", flags.column!], { "--x": column, "--by": flags.by, "--person": flags.person });
  }
  const positions = column !== undefined && isPublic ? publicColumn(sheet, { column }) : undefined;
  const places = column === undefined ? null : positions?.values ?? sheet.numbers(column);
  const options = {
    ...publicOptions(flags),
    ...releaseOptions(sheet, flags),
    by: flags.by === undefined ? undefined : isPublic ? labelColumn(sheet, { column: flags.by }) : sheet.text(flags.by),
  };
  const release = kind === "counts"
    ? releaseCounts(places, options)
    : OF_VALUES[kind].release(places, sheet.numbers(flags.column!), { ...options, bounds: flags.bounds! });

  const splits = (kind === "counts" ? [by] : [x, by]).filter(Boolean).map((name) => `"${name}"`).join(" and ");
  const subject = kind === "counts" ? (x ? `Histogram of "${x}"` : "Counts") : `${OF_VALUES[kind].title} of "${y}"`;
  const height = kind === "counts" ? "Rows" : `${OF_VALUES[kind].axis} ${y}`;
  const isDensity = x && (kind === "counts" || kind === "totals");
  await publish(sheet, {
    release,
    what: splits ? `${subject} by ${splits}` : subject,
    notes: [
      ...positions?.notes ?? [],
      ...encodingNotes(flags),
      ...rowNotes(kind, { x, by, y }, neighbours),
      ...kind === "quantiles" ? release.tabulate().notes!.slice(-1) : [],
    ],
    axes: { x: x ?? by, y: isDensity ? `${height} per unit of ${x}` : height },
  }, flags);
}

function addStatistic(command: Command, kind: Kind, example: string): void {
  const canBePublic = kind === "totals" || kind === "means";
  const neighbours = new Option(
    "--neighbours <kind>",
    "hide a row that is added or removed, or (with twice the noise) one replaced" +
      (canBePublic ? ", or only its value, if --x, --by and --person are public" : ""),
  ).choices(["add-remove", "replace", ...canBePublic ? ["value"] : []]).default("add-remove");
  addGroupFlags(addRowsArgument(command))
    .option("--edges <a,b,…>", "the bins' edges, chosen without looking at the data", numberList("--edges"))
    .addOption(neighbours);
  if (canBePublic) {
    command.option("--change <n>", "with --neighbours value, the most that a value can change", number("--change"));
  }
  addReleaseFlags(command)
    .option("--rows <n>", "for --dry-run, a rough public guess at the number of rows", number("--rows"))
    .addHelpText("after", `\nExample:\n  unbin release ${command.name()} people.csv ${example}`)
    .action((file: string | undefined, flags: StatisticFlags) => run(kind, file, flags));
}

export function addStatistics(release: Command): void {
  addStatistic(
    release.command("histogram")
      .description("release noisy counts in bins or groups, in a table that ungroup reads")
      .option("--column <column>", "the private column to cut into bins"),
    "counts",
    "--column age --edges 0,20,40,60,100 --epsilon 0.5 --ledger people.ledger.json --budget 2,1e-6",
  );
  const ofValues = (name: string, description: string): Command =>
    release.command(name).description(`release ${description}: overall, in bins, or by group`)
      .requiredOption("--column <column>", "the private values")
      .requiredOption("--bounds <low,high>", "the range that they are known to lie in", numberList("--bounds"))
      .option("--x <column>", "a column to cut into bins");
  const income = "--column income --bounds 0,100";
  addStatistic(ofValues("totals", "noisy totals"), "totals", `${income} --x age --edges 0,40,100 --epsilon 1`);
  addStatistic(ofValues("means", "noisy means"), "means", `${income} --by sex --groups female,male --epsilon 1`);
  addStatistic(
    ofValues("quantiles", "noisy quantiles")
      .option("--quantiles <q,…>", "between 0 and 1; 0.25,0.5,0.75 unless given", numberList("--quantiles")),
    "quantiles",
    `${income} --quantiles 0.5,0.9 --epsilon 1`,
  );
}
