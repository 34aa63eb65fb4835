/** A ledger in a file, which several runs may share. */
import { lstat, open, readFile, realpath, rm, stat } from "node:fs/promises";
import { InputError } from "../../base/errors.ts";
import { fileError, writeAtomically } from "../../io/files.ts";
import { type Guarantee, Ledger, ledgerFromJSON } from "../../privacy/mod.ts";

/** A charge holds the lock for milliseconds, so one that lasts this long was left by a run that was killed. */
const PATIENCE_MS = 10_000;

const codeOf = (error: unknown): string | undefined => (error as { code?: string })?.code;

export interface LedgerFlags {
  ledger?: string;
  budget?: readonly number[];
  gaussianBudget?: number;
}

/** A ledger's budget as it is typed. */
function typed({ budget: { epsilon, delta }, gaussianBudget }: Ledger): string {
  return `${epsilon},${delta}${gaussianBudget ? ` with --gaussian-budget ${gaussianBudget}` : ""}`;
}

/** The ledger in a file. If there is none and a budget is given, a new one, not yet saved. */
export async function readLedger(path: string, { budget, gaussianBudget }: LedgerFlags = {}): Promise<Ledger> {
  if (budget && budget.length > 2) {
    throw new InputError("--budget has too many numbers. Give EPSILON or EPSILON,DELTA.");
  }
  const fresh = budget && new Ledger({ epsilon: budget[0], delta: budget[1], gaussianBudget });
  let ledger: Ledger;
  try {
    ledger = ledgerFromJSON(await readFile(path, "utf8"));
  } catch (error) {
    // A parser's message quotes the file, which may be the private one, named by mistake.
    if (error instanceof InputError) throw new InputError(`${path}: ${error.message.replace(/ \(.*\)/s, "")}`);
    if (codeOf(error) !== "ENOENT") throw fileError(error, "read", path);
    if (fresh) return fresh;
    throw new InputError(`There is no ledger ${path}. Check the name, or start one with --budget EPSILON,DELTA.`);
  }
  if (!fresh || typed(fresh) === typed(ledger)) return ledger;
  throw new InputError(`${path} has the budget ${typed(ledger)}, which cannot be changed. Leave out --budget.`);
}

/** A ledger that may be charged. Saving replaces one name of a file, and a lock covers one, so it must have no other. */
export async function readChargeable(path: string, flags: LedgerFlags): Promise<Ledger> {
  const ledger = await readLedger(path, flags);
  const names = (await stat(path).catch(() => undefined))?.nlink ?? 1;
  if (names <= 1) return ledger;
  throw new InputError(
    `${path} has ${names} names (hard links), and a charge would split it into ledgers that each keep the budget. ` +
      `Nothing was released. Remove the other names, or make them symbolic links.`,
  );
}

/** Only one process can create a file that must not exist, on every system. */
async function lock(path: string, patience: number): Promise<void> {
  for (const deadline = Date.now() + patience;; await new Promise((wake) => setTimeout(wake, 20))) {
    try {
      return await (await open(path, "wx")).close();
    } catch (error) {
      const held = codeOf(error) === "EEXIST", late = Date.now() > deadline;
      if (held && late) {
        throw new InputError(
          `The ledger is locked, so nothing was released. If no other run is using it, delete ${path}.`,
        );
      }
      // Windows answers EPERM while another run's lock is being deleted.
      if (!held && (late || codeOf(error) !== "EPERM")) throw fileError(error, "write", path);
    }
  }
}

/** Reads, charges and saves a ledger under a lock. When this returns the charge is on the disk; if it throws, publish nothing. */
export async function chargeLedger(
  path: string,
  { guarantee, label }: { guarantee: Guarantee; label: string },
  { patience = PATIENCE_MS, ...flags }: LedgerFlags & { patience?: number } = {},
): Promise<Ledger> {
  // Saving replaces the file, which would turn a link into a second ledger.
  const real = await realpath(path).catch(() => path), lockPath = `${real}.lock`;
  if ((await lstat(real).catch(() => undefined))?.isSymbolicLink()) {
    throw new InputError(`${path} is a link to a ledger that is not there. Mend the link, or name the ledger itself.`);
  }
  await lock(lockPath, patience);
  try {
    const ledger = await readChargeable(path, flags);
    ledger.charge(guarantee, label);
    await writeAtomically(real, `${JSON.stringify(ledger, null, 2)}\n`, { durable: true });
    return ledger;
  } finally {
    await rm(lockPath, { force: true });
  }
}
