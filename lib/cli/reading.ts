import type { Command } from "commander";
import { BIN_OPTIONS, type ReadBinsOptions } from "../io/bins/options.ts";
import { type ReadOptions, TABLE_OPTIONS } from "../io/options.ts";
import { number } from "./flags.ts";

function collect(text: string, earlier: string[] = []): string[] {
  return [...earlier, text];
}

/** Adds the flags of `readTable` to a command. */
export function addTableFlags(command: Command): Command {
  return command
    .optionsGroup("Reading the file (found from it unless given):")
    .option("--sheet <name>", "the workbook's sheet, by name or position")
    .option("--encoding <name>", "the text's encoding, such as windows-1250")
    .option("--separator <mark>", "what separates fields: one character, tab, space or spaces")
    .option("--decimal <mark>", 'the decimal mark: "." or ","')
    .option("--skip <n>", "rows to ignore at the top", number("--skip"))
    .option("--header-rows <n>", "rows that name the columns; 0 if none", number("--header-rows"))
    .optionsGroup("Options:");
}

/** Adds the flags of `readBins` to a command, those of `readTable` among them. */
export function addBinFlags(command: Command): Command {
  return addTableFlags(
    command
      .optionsGroup("Reading the bins (found from the table unless given):")
      .option("--value <column>", 'the column of values, or "all" for a series from each')
      .option("--by <column>", "a column that tells series apart; may be repeated", collect)
      .option(
        "--where <column=value>",
        "keep only the rows that match, or with != the others; may be repeated",
        collect,
      )
      .option("--exposure <column>", "the column of exposures, such as the population at risk")
      .option("--error <column>", 'the column of standard errors, or "none" to take values as exact')
      .option("--margin <column>", "the column of margins of error")
      .option("--margin-level <level>", "the margins' confidence level; 0.9 unless given", number("--margin-level"))
      .option("--bins <column>", 'the column of bin labels, or "header" for bins across the columns')
      .option("--from <column>", "the column of lower edges")
      .option("--to <column>", "the column of upper edges")
      .option("--ends <kind>", "inclusive if a bin written 5-9 includes 9, or exclusive")
      .option("--open-from <n>", 'where an open first bin such as "under 5" starts', number("--open-from"))
      .option("--dash <meaning>", "what a dash in place of a value means: missing or zero")
      .option("--date-order <order>", "dmy or mdy, for dates such as 01/02/2020")
      .option("--date-unit <unit>", "months or days, for bins that are dates")
      .option("--unknown <action>", 'share or drop the values that are in no bin, such as "Not stated"')
      .option("--skip-bad", "go on without any series that is at fault, and name it")
      .option("--period <column>", 'the column of years or dates, or "header" for those across the columns')
      .option("--mean <n|column>", "the known mean of the binned variable, or the column of one for each series")
      .option("--bin-means <column>", "the column of each band's own mean, or of its total"),
  );
}

function pick(flags: object, names: readonly string[]): object {
  return Object.fromEntries(
    Object.entries(flags).filter(([name, value]) => names.includes(name) && value !== undefined),
  );
}

/** The options for `readTable` among a command's flags. */
export function tableOptions(flags: object): ReadOptions {
  return pick(flags, TABLE_OPTIONS);
}

/** The options for `readBins` among a command's flags. */
export function binOptions(flags: object): ReadBinsOptions {
  return pick(flags, BIN_OPTIONS);
}
