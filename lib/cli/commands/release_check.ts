import type { Command } from "commander";
import { table } from "../../display/mod.ts";
import { checkLabels, checkRecords, type LabelOptions } from "../../io/records/check.ts";
import { rangeOf } from "../../privacy/options.ts";
import { numberList, repeatable } from "../flags.ts";
import { inFlags } from "../option_names.ts";
import { addGroupFlags, addPersonFlags, addRecordFlags, readRows, type RecordFlags } from "./release_rows.ts";

interface CheckFlags extends RecordFlags, LabelOptions {
  column?: string[];
  bounds?: [number, number];
}

async function check(file: string, flags: CheckFlags): Promise<void> {
  const { column: columns = [], bounds } = flags;
  if (bounds) rangeOf({ bounds });
  const wanted = columns.map((column) => ({ column, option: "--column" }));
  const sheet = await readRows(file, flags);
  const found = checkRecords(sheet, wanted, bounds);
  const notes = found.notes!.toSpliced(-1, 0, ...checkLabels(sheet, flags)).map((note) => inFlags(note));
  console.log(table({ ...found, notes }, { digits: 6 }).text());
}

export function addCheck(release: Command): void {
  const command = release.command("check")
    .description("show the data's owner how a release reads the file; NOT PRIVATE, and spends nothing")
    .argument("<file>", "a table with a header and a row for each person, or - for standard input")
    .option("--column <column>", "check only this column; may be repeated", repeatable(String))
    .option("--bounds <low,high>", "count the values outside this range", numberList("--bounds"));
  addRecordFlags(addPersonFlags(addGroupFlags(command))).action(check)
    .addHelpText("after", "\nExample:\n  unbin release check people.csv --column age --bounds 0,100");
}
