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
import type { Sheet } from "../../io/mod.ts";
import { Random } from "../../math/random.ts";
import { describe } from "../../privacy/guarantee.ts";
import type { ReleaseOptions } from "../../privacy/options.ts";
import type { Release } from "../../privacy/restore.ts";
import { number, numberList } from "../flags.ts";
import { addOutputFlags, emit, note, type OutputFlags } from "../output.ts";
import { addTableFlags, tableOptions } from "../reading.ts";
import { chargeLedger, readLedger } from "./release_ledger.ts";
import { readRecords } from "./release_reading.ts";

export interface ReleaseFlags extends OutputFlags {
  epsilon: number;
  ledger?: string;
  budget?: number[];
  seed?: number;
  save?: string;
  headerRows?: number;
}

export function addReleaseFlags(command: Command): Command {
  return addOutputFlags(addTableFlags(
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

/** Checks the files that are named, then reads the table so that no cell can reach a message. */
export async function readPrivate(file: string, flags: ReleaseFlags): Promise<Sheet> {
  if (flags.headerRows === 0) {
    throw new InputError("--header-rows 0 would take the layout from a private row. Add a row of column names.");
  }
  if (flags.budget && !flags.ledger) throw new InputError("--budget starts a ledger. Name its file with --ledger.");
  const written = [flags.out === "-" ? undefined : flags.out, flags.plot, flags.save, flags.ledger]
    .filter((path) => path !== undefined);
  if (written.includes("")) throw new InputError("--ledger or --save is empty. Name a file.");
  const real = await Promise.all([file, ...written].map((path) => realpath(path).catch(() => resolve(path))));
  const twice = written.find((_, i) => real.indexOf(real[i + 1]) <= i);
  if (twice) throw new InputError(`${twice} is named for two purposes, and would be overwritten. Choose another name.`);
  if (flags.ledger) await readLedger(flags.ledger, flags.budget);
  const sheet = await readRecords(file, tableOptions(flags));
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
}

/** Charges the ledger, and only then lets anything out. */
export async function publish(sheet: Sheet, publication: Publication, flags: ReleaseFlags): Promise<void> {
  const { release, rows, what, notes, axes } = publication, { guarantee } = release;
  const entry = { guarantee, label: `${what} in ${basename(sheet.name)}` };
  const ledger = flags.ledger ? await chargeLedger(flags.ledger, entry, { budget: flags.budget }) : undefined;
  note(...sheet.notes, ...notes, describe(guarantee));
  note(...ledger?.tabulate().notes ?? ["Each run spends ε again. --ledger keeps the account."]);
  if (flags.save) await writeAtomically(flags.save, `${JSON.stringify(release)}\n`);
  await emit(flags, rows, () => plotRelease(release, axes));
}
