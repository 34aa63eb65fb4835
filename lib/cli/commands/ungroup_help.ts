/** The files of side information that `ungroup` takes: references, exposures, examples and sums. */
import { InputError } from "../../base/errors.ts";
import { type BinnedTable, readBins, type ReadBinsOptions } from "../../io/mod.ts";
import type { UngroupOptions } from "../../ungroup/mod.ts";
import { inFlags } from "../option_names.ts";
import { note } from "../output.ts";

export interface HelpFlags extends Pick<ReadBinsOptions, "period"> {
  reference?: string[];
  referenceValue?: string[];
  fineExposure?: string;
  fineExposureValue?: string;
  examples?: string;
  examplesValue?: string;
  sums?: string;
  sumsValue?: string;
}

/** Reads a file in the first of some ways that serves. If none does, the last says why. */
async function readHelp(
  path: string | undefined,
  flag: string,
  ways: readonly ReadBinsOptions[],
): Promise<BinnedTable | undefined> {
  if (path === undefined) return undefined;
  const renamed = (message: string): string => inFlags(message, { value: `${flag}-value` });
  try {
    const help = await readBins(path, { ...ways[0], error: "none" });
    note(
      ...help.notes.filter((sentence) => !sentence.includes("`period")).map((sentence) =>
        `${flag}: ${renamed(sentence)}`
      ),
    );
    return help;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    // The reader asks whether a column of years holds the bins. Here it must, and no flag could say so.
    const [, years] = /If each year is a bin, give `bins: "(.*)"`/.exec(error.message) ?? [];
    if (years !== undefined && ways[0].bins === undefined) {
      return await readHelp(path, flag, ways.map((way) => ({ ...way, bins: years })));
    }
    if (ways.length === 1) throw new InputError(renamed(error.message));
    return await readHelp(path, flag, ways.slice(1));
  }
}

/** Each named column of a file, or one column of each file. With none named, every column of values is an indicator. */
async function readReferences(
  { reference: paths = [], referenceValue: columns = [] }: HelpFlags,
  ways: (value?: string) => ReadBinsOptions[],
): Promise<BinnedTable[] | undefined> {
  if (paths.length === 0) return undefined;
  if (paths.length > 1 && columns.length > 1 && columns.length !== paths.length) {
    throw new InputError(
      `There are ${paths.length} of --reference and ${columns.length} of --reference-value. Give one column for each ` +
        `file, one for all, or none.`,
    );
  }
  const tables: BinnedTable[] = [];
  for (let k = 0; k < Math.max(paths.length, columns.length); k++) {
    const column = columns[k] ?? columns[0];
    const tries = column === undefined ? [...ways(), ...ways("all")] : ways(column);
    tables.push((await readHelp(paths[k] ?? paths[0], "--reference", tries))!);
  }
  return tables;
}

/** With `--period`, a file may have the same periods, or one profile for all. Every column of examples is one. */
export async function helpFrom(
  flags: HelpFlags,
): Promise<Pick<UngroupOptions, "reference" | "exposure" | "examples" | "sums">> {
  const { period } = flags;
  const ways = (value?: string): ReadBinsOptions[] =>
    period === undefined ? [{ value }] : [{ value, period }, { value }];
  const exampleWays = flags.examplesValue === undefined ? [{}, { value: "all" }] : [{ value: flags.examplesValue }];
  return {
    reference: await readReferences(flags, ways),
    exposure: await readHelp(flags.fineExposure, "--fine-exposure", ways(flags.fineExposureValue)),
    examples: await readHelp(flags.examples, "--examples", exampleWays),
    sums: await readHelp(flags.sums, "--sums", ways(flags.sumsValue)),
  };
}
