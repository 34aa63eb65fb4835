/** `--dry-run`: shows a plan, and writes no file. */
import { InputError } from "../../base/errors.ts";
import { table } from "../../display/mod.ts";
import { describe } from "../../privacy/guarantee.ts";
import type { ReleasePlan } from "../../privacy/plan.ts";
import { inFlags } from "../option_names.ts";
import { type LedgerFlags, readLedger } from "./release_ledger.ts";

/** What would become of the ledger. Only the copy in memory is charged. */
async function ledgerNotes({ guarantee }: ReleasePlan, flags: LedgerFlags): Promise<string[]> {
  if (!flags.ledger) return [];
  const ledger = await readLedger(flags.ledger, flags);
  try {
    ledger.charge(guarantee);
  } catch (error) {
    if (error instanceof InputError) return [`The ledger would refuse it. ${error.message}`];
    throw error;
  }
  const { spent, budget } = ledger;
  return [`The ledger would allow it, and stand at ε = ${spent.epsilon} of ${budget.epsilon}.`];
}

export async function showPlan(plan: ReleasePlan, flags: LedgerFlags): Promise<void> {
  const data = plan.tabulate();
  const notes = [
    ...plan.notes,
    `The guarantee would be: ${describe(plan.guarantee)}`,
    ...await ledgerNotes(plan, flags),
  ];
  const rows = data.rows.map((row) => row.map(String));
  console.log(table({ ...data, rows, notes: notes.map((note) => inFlags(note)) }).text());
}
