import type { Command } from "commander";
import { table } from "../../display/mod.ts";
import { addCheck } from "./release_check.ts";
import { addCurve } from "./release_curve.ts";
import { readLedger } from "./release_ledger.ts";
import { addStatistics } from "./release_statistics.ts";

export function addRelease(program: Command): void {
  const release = program.command("release")
    .description("publish differentially private counts, totals, means, quantiles or a curve")
    .addHelpText(
      "after",
      "\nExample:\n  unbin release histogram people.csv --column age --edges 0,20,40,60,100 --epsilon 0.5",
    );
  addStatistics(release);
  addCurve(release);
  addCheck(release);
  release.command("ledger")
    .description("show what a ledger has spent")
    .argument("<file>", "the ledger")
    .addHelpText("after", "\nExample:\n  unbin release ledger people.ledger.json")
    .action(async (file: string) => console.log(table(await readLedger(file)).text()));
}
