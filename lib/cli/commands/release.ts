import { type Command, Option } from "commander";
import { table } from "../../display/mod.ts";
import { releaseCounts } from "../../privacy/mod.ts";
import { numberList } from "../flags.ts";
import { addCheck } from "./release_check.ts";
import { addCurve } from "./release_curve.ts";
import { readLedger } from "./release_ledger.ts";
import { addReleaseFlags, publish, publishedName, readPrivate, releaseOptions } from "./release_shared.ts";
import type { ReleaseFlags } from "./release_shared.ts";

interface HistogramFlags extends ReleaseFlags {
  column: string;
  edges: number[];
  neighbours: "add-remove" | "replace";
}

async function histogram(file: string, flags: HistogramFlags): Promise<void> {
  const sheet = await readPrivate(file, flags);
  const name = publishedName(sheet, flags.column, "--column");
  const { edges, neighbours } = flags;
  const release = releaseCounts(sheet.numbers(flags.column), { ...releaseOptions(flags), edges, neighbours });
  await publish(sheet, {
    release,
    rows: release.tabulate(),
    what: `Histogram of "${name}"`,
    notes: [
      `Any "${name}" outside the edges joins the nearest bin, and any that is not a finite number joins none, without ` +
      `notice. A noisy count may be negative.`,
    ],
    axes: { x: name, y: `Rows per unit of ${name}` },
  }, flags);
}

export function addRelease(program: Command): void {
  const example = "unbin release histogram people.csv --column age --edges 0,20,40,60,100 --epsilon 0.5";
  const release = program.command("release")
    .description("publish a differentially private histogram or curve")
    .addHelpText("after", `\nExample:\n  ${example}`);
  const counts = release.command("histogram")
    .description("release noisy counts of a private column, in a table that ungroup reads")
    .argument("<file>", "a table with a header and a row for each person, or - for standard input")
    .requiredOption("--column <column>", "the private column")
    .requiredOption("--edges <a,b,…>", "the bins' edges, chosen without looking at the data", numberList("--edges"))
    .addOption(
      new Option("--neighbours <kind>", "hide a row that is added or removed, or (with twice the noise) one replaced")
        .choices(["add-remove", "replace"]).default("add-remove"),
    );
  addReleaseFlags(counts).action(histogram)
    .addHelpText("after", `\nExample:\n  ${example} --ledger people.ledger.json --budget 2,1e-6`);
  addCurve(release);
  addCheck(release);
  release.command("ledger")
    .description("show what a ledger has spent")
    .argument("<file>", "the ledger")
    .addHelpText("after", "\nExample:\n  unbin release ledger people.ledger.json")
    .action(async (file: string) => console.log(table(await readLedger(file)).text()));
}
