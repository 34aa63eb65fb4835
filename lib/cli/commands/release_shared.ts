/** What the release commands do alike: check their flags and files, and publish only what has been paid for. */
import type { Command } from "commander";
import { realpath } from "node:fs/promises";
import { basename, resolve } from "node:path";
import { whole } from "../../base/checks.ts";
import { InputError } from "../../base/errors.ts";
import type { TableData } from "../../base/tabular.ts";
import type { PlotOptions } from "../../display/mod.ts";
import { plotRelease } from "../../display/plots/release.ts";
import { checkWritable, writeAtomically } from "../../io/files.ts";
import type { PrivateSheet } from "../../io/records/private_sheet.ts";
import { personColumn } from "../../io/records/public_column.ts";
import { Random } from "../../math/random.ts";
import { describe, warnOfDelta } from "../../privacy/guarantee.ts";
import type { PersonOptions, ReleaseOptions } from "../../privacy/options.ts";
import type { Release } from "../../privacy/restore.ts";
import { number, numberList } from "../flags.ts";
import { addOutputFlags, emit, note, type OutputFlags } from "../output.ts";
import { chargeLedger, type LedgerFlags, readChargeable } from "./release_ledger.ts";
import { addPersonFlags, addRecordFlags, readRows, type RecordFlags } from "./release_rows.ts";

export interface ReleaseFlags extends RecordFlags, OutputFlags, LedgerFlags {
  epsilon?: number;
  person?: string;
  maxRows?: number;
  dryRun?: boolean;
  targetError?: number;
  seed?: number;
  save?: string;
}

export function addReleaseFlags(command: Command): Command {
  return addOutputFlags(addRecordFlags(
    addPersonFlags(command)
      .option("--epsilon <e>", "the privacy loss; less is more private and noisier", number("--epsilon"))
      .option("--dry-run", "show the noise and the expected error; read no private value, and spend nothing")
      .option(
        "--target-error <n>",
        "for --dry-run, find the ε that gives this expected error",
        number("--target-error"),
      )
      .option("--ledger <file>", "charge the release to this ledger, and refuse it if that would overspend")
      .option("--budget <e[,d]>", "the ε and δ of a new ledger", numberList("--budget"))
      .option(
        "--gaussian-budget <e>",
        "the part of a new ledger's ε that is set aside for Gaussian releases, which then compose exactly",
        number("--gaussian-budget"),
      )
      .option("--save <file>", "also write the release, with its guarantee, as JSON")
      .option("--seed <n>", "repeatable noise for a trial; the result is NOT PRIVATE", number("--seed")),
  ));
}

/** Refuses flags that make no sense together, before any file is opened. */
export function checkFlags(flags: ReleaseFlags): void {
  if (flags.budget && !flags.ledger) throw new InputError("--budget starts a ledger. Name its file with --ledger.");
  if (flags.gaussianBudget !== undefined && !flags.budget) {
    throw new InputError("--gaussian-budget is part of a new ledger's budget. Give --budget and --ledger too.");
  }
  if ((flags.person === undefined) !== (flags.maxRows === undefined)) {
    throw new InputError(
      "--person and --max-rows go together. Name the column that tells people apart, and how many rows of each may be used.",
    );
  }
  if (flags.dryRun) return;
  if (flags.targetError !== undefined) {
    throw new InputError("--target-error is for --dry-run, which finds the ε. Then release with that --epsilon.");
  }
  if (flags.epsilon === undefined) {
    throw new InputError("--epsilon is missing. Give one, such as 1. --dry-run helps to choose it.");
  }
}

export function releaseOptions(sheet: PrivateSheet, flags: ReleaseFlags): ReleaseOptions & PersonOptions {
  const { epsilon, seed, person, maxRows } = flags;
  return {
    epsilon: epsilon!,
    random: seed === undefined ? undefined : new Random(whole(seed, "--seed", 0)),
    person: person === undefined ? undefined : personColumn(sheet, { column: person, option: "--person" }),
    maxRows,
  };
}

/** Checks the files that a release names, and reads its rows. */
export async function readPrivate(file: string | undefined, flags: ReleaseFlags): Promise<PrivateSheet> {
  if (file === undefined) throw new InputError("No file was named. Give a table, or - for standard input.");
  if (flags.dryRun) return await readRows(file, flags);
  const written = [flags.out === "-" ? undefined : flags.out, flags.plot, flags.save, flags.ledger]
    .filter((path) => path !== undefined);
  if (written.includes("")) throw new InputError("--ledger or --save is empty. Name a file.");
  const real = await Promise.all([file, ...written].map((path) => realpath(path).catch(() => resolve(path))));
  const twice = written.find((_, i) => real.indexOf(real[i + 1]) <= i);
  if (twice) throw new InputError(`${twice} is named for two purposes, and would be overwritten. Choose another name.`);
  if (flags.ledger) await readChargeable(flags.ledger, flags);
  const sheet = await readRows(file, flags);
  // Budget spent on a release that cannot be written is lost, so the places are tried first.
  for (const path of written) await checkWritable(path);
  return sheet;
}

/** A release, and how to show it. */
export interface Publication {
  release: Release;
  /** The table, if not the release's own. */
  rows?: TableData;
  /** What --save writes, if not the release itself. */
  saved?: Release;
  /** What was released, for the ledger. */
  what: string;
  notes: string[];
  axes: PlotOptions;
  /** The number of rows, if that is public. */
  people?: number;
}

/** Charges the ledger, and only then lets anything out. */
export async function publish(sheet: PrivateSheet, publication: Publication, flags: ReleaseFlags): Promise<void> {
  const { release, rows = release, saved = release, what, notes, axes, people } = publication;
  const { guarantee } = release;
  const entry = { guarantee, label: `${what} in ${basename(sheet.name)}` };
  const ledger = flags.ledger ? await chargeLedger(flags.ledger, entry, flags) : undefined;
  note(...sheet.notes, ...notes);
  if (flags.person !== undefined) {
    note(
      `A person is the rows whose "${flags.person}" is written alike. Any row without one, or that does not fit the ` +
        `header, is left out without notice. So are a person's rows beyond ${flags.maxRows}, drawn at random.`,
    );
  }
  note(
    'A release cannot say whether its rows were misread. "unbin release check" shows their owner, and spends nothing.',
  );
  note(describe(guarantee), ...warnOfDelta(guarantee.delta, { rows: people }));
  note(...ledger?.tabulate().notes ?? ["Each run spends ε again. --ledger keeps the account."]);
  if (flags.save) await writeAtomically(flags.save, `${JSON.stringify(saved)}\n`);
  await emit(flags, rows, () => plotRelease(release, axes));
}
