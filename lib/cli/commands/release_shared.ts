/** What the release commands do alike: read private rows, and publish only what has been paid for. */
import type { Command } from "commander";
import { realpath } from "node:fs/promises";
import { basename, resolve } from "node:path";
import { whole } from "../../base/checks.ts";
import { InputError } from "../../base/errors.ts";
import type { TableData } from "../../base/tabular.ts";
import type { PlotOptions } from "../../display/mod.ts";
import { plotRelease } from "../../display/plots/release.ts";
import { checkWritable, writeAtomically } from "../../io/files.ts";
import { plainName } from "../../io/records/header.ts";
import { type PrivateSheet, readRecords } from "../../io/records/private_sheet.ts";
import { Random } from "../../math/random.ts";
import { describe, warnOfDelta } from "../../privacy/guarantee.ts";
import type { ReleaseOptions } from "../../privacy/options.ts";
import type { Release } from "../../privacy/restore.ts";
import { number, numberList } from "../flags.ts";
import { addOutputFlags, emit, note, type OutputFlags } from "../output.ts";
import { addTableFlags, tableOptions } from "../reading.ts";
import { chargeLedger, readChargeable } from "./release_ledger.ts";

export interface RecordFlags {
  headerRows?: number;
  decimal?: string;
  multiline?: boolean;
  rowNames?: boolean;
}

export interface ReleaseFlags extends RecordFlags, OutputFlags {
  epsilon: number;
  ledger?: string;
  budget?: number[];
  seed?: number;
  save?: string;
}

/** Adds the flags that say how private rows are read. */
export function addRecordFlags(command: Command): Command {
  return addTableFlags(command)
    .optionsGroup("Reading the rows (never found from the other rows):")
    .option("--multiline", "quoted fields may hold line breaks; otherwise each line is a row")
    .option("--row-names", "each row starts with a name that the header lacks, as R writes them")
    .option("--no-row-names", "none does, even if it has one field too many")
    .optionsGroup("Options:");
}

export function addReleaseFlags(command: Command): Command {
  return addOutputFlags(addRecordFlags(
    command
      .requiredOption("--epsilon <e>", "the privacy loss; less is more private and noisier", number("--epsilon"))
      .option("--ledger <file>", "charge the release to this ledger, and refuse it if that would overspend")
      .option("--budget <e[,d]>", "the ε and δ of a new ledger", numberList("--budget"))
      .option("--save <file>", "also write the release, with its guarantee, as JSON")
      .option("--seed <n>", "repeatable noise for a trial; the result is NOT PRIVATE", number("--seed")),
  ));
}

export function releaseOptions({ epsilon, seed }: ReleaseFlags): ReleaseOptions {
  return { epsilon, random: seed === undefined ? undefined : new Random(whole(seed, "--seed", 0)) };
}

/** Reads a table of private rows, so that no cell can reach a message. */
export async function readRows(file: string, flags: RecordFlags): Promise<PrivateSheet> {
  const { headerRows, decimal, multiline, rowNames } = flags;
  if (headerRows === 0) {
    throw new InputError("--header-rows 0 would take the layout from a private row. Add a row of column names.");
  }
  const sheet = await readRecords(file, { ...tableOptions(flags), multiline, rowNames });
  // The header shows the separator. The values would show the decimal mark, but a wrong guess could never be reported.
  if (sheet.source.separator === ";" && !decimal) {
    throw new InputError(
      `${sheet.name} is separated by semicolons, so it may have decimal commas, and private values cannot be examined ` +
        `to tell. Give --decimal , or --decimal .`,
    );
  }
  return sheet;
}

/** What a column is called in all that is published. The header adds nothing to what was typed: it may be a private row. */
export function publishedName(sheet: PrivateSheet, typed: string, flag: string): string {
  const name = sheet.column(typed, flag);
  if (plainName(name) === plainName(typed)) return name;
  return /^\d+$/.test(typed) ? `column ${typed}` : typed;
}

/** Checks the files that a release names, and reads its rows. */
export async function readPrivate(file: string, flags: ReleaseFlags): Promise<PrivateSheet> {
  if (flags.budget && !flags.ledger) throw new InputError("--budget starts a ledger. Name its file with --ledger.");
  const written = [flags.out === "-" ? undefined : flags.out, flags.plot, flags.save, flags.ledger]
    .filter((path) => path !== undefined);
  if (written.includes("")) throw new InputError("--ledger or --save is empty. Name a file.");
  const real = await Promise.all([file, ...written].map((path) => realpath(path).catch(() => resolve(path))));
  const twice = written.find((_, i) => real.indexOf(real[i + 1]) <= i);
  if (twice) throw new InputError(`${twice} is named for two purposes, and would be overwritten. Choose another name.`);
  if (flags.ledger) await readChargeable(flags.ledger, flags.budget);
  const sheet = await readRows(file, flags);
  // Budget spent on a release that cannot be written is lost, so the places are tried first.
  for (const path of written) await checkWritable(path);
  return sheet;
}

/** A release, and how to show it. */
export interface Publication {
  release: Release;
  rows: TableData;
  /** What was released, for the ledger. */
  what: string;
  notes: string[];
  axes: PlotOptions;
  /** The number of rows, if that is public. */
  people?: number;
}

/** Charges the ledger, and only then lets anything out. */
export async function publish(sheet: PrivateSheet, publication: Publication, flags: ReleaseFlags): Promise<void> {
  const { release, rows, what, notes, axes, people } = publication;
  const { guarantee } = release;
  const entry = { guarantee, label: `${what} in ${basename(sheet.name)}` };
  const ledger = flags.ledger ? await chargeLedger(flags.ledger, entry, { budget: flags.budget }) : undefined;
  note(...sheet.notes, ...notes);
  note(
    'A release cannot say whether its rows were misread. "unbin release check" shows their owner, and spends nothing.',
  );
  note(describe(guarantee), ...warnOfDelta(guarantee.delta, { rows: people }));
  note(...ledger?.tabulate().notes ?? ["Each run spends ε again. --ledger keeps the account."]);
  if (flags.save) await writeAtomically(flags.save, `${JSON.stringify(release)}\n`);
  await emit(flags, rows, () => plotRelease(release, axes));
}
