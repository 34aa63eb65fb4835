import { knownOptions, nonNegative, positive } from "../base/checks.ts";
import { InputError } from "../base/errors.ts";
import { openStored } from "../base/formats.ts";
import { type TableData, Tabular } from "../base/tabular.ts";
import {
  checkGuarantee,
  describeNeighbours,
  type Guarantee,
  NEIGHBOURS,
  type Neighbours,
  NOT_PRIVATE,
  warnOfDelta,
} from "./guarantee.ts";
import { fractionOf } from "./trusted/lattice.ts";

const FORMAT = "unbin-ledger", VERSION = 1;

/** An amount of privacy loss. */
export interface Budget {
  readonly epsilon: number;
  readonly delta: number;
}

/** One release in a ledger. */
export interface LedgerEntry {
  readonly label: string;
  readonly guarantee: Guarantee;
}

interface LedgerJSON {
  format: typeof FORMAT;
  version: number;
  budget: Budget;
  entries: readonly LedgerEntry[];
}

/** Every printed number is a whole multiple of 10⁻³⁴⁰, so sums are exact, and three times 0.1 fits in 0.3. */
const PLACES = 340, ONE = 10n ** BigInt(PLACES);

function exact(value: number): bigint {
  const [top, bottom] = fractionOf(value);
  return top * ONE / bottom;
}

const rounded = (units: bigint): number => Number(`${units}e-${PLACES}`);

function weakest(entries: readonly LedgerEntry[]): Neighbours {
  return NEIGHBOURS.findLast((kind) => entries.some(({ guarantee }) => guarantee.neighbours === kind)) ?? "add-remove";
}

/** To change a row is to remove one and add another, so against that a guarantee for either step counts twice. */
function chargeOf({ epsilon, neighbours }: Guarantee, common: Neighbours): bigint {
  return exact(epsilon) * (neighbours === "add-remove" && common !== neighbours ? 2n : 1n);
}

function totalOf(entries: readonly LedgerEntry[]): { epsilon: bigint; delta: bigint } {
  const common = weakest(entries);
  return {
    epsilon: entries.reduce((sum, { guarantee }) => sum + chargeOf(guarantee, common), 0n),
    delta: entries.reduce((sum, { guarantee }) => sum + exact(guarantee.delta), 0n),
  };
}

/**
 * The account of what has been released about one set of people. Their ε and δ add up, and a release that would pass
 * the budget is refused. `JSON.stringify` saves it, and `ledgerFromJSON` reads it back.
 *
 * ```ts
 * import { Ledger, releaseCounts } from "unbin";
 * const ledger = new Ledger({ epsilon: 1 });
 * releaseCounts([23, 31, 67], { edges: [0, 50, 100], epsilon: 0.4, ledger, label: "Ages" });
 * ledger.remaining; // { epsilon: 0.6, delta: 0 }
 * ```
 */
export class Ledger extends Tabular {
  readonly #budget: Budget;
  #entries: readonly LedgerEntry[] = Object.freeze([]);

  /** @param budget The most that may ever be spent. `delta` is 0 unless given, which allows no Gaussian noise. */
  constructor(budget: { epsilon: number; delta?: number }) {
    super();
    knownOptions(budget, "Ledger", ["epsilon", "delta"]);
    const epsilon = positive(budget.epsilon, "The budget's epsilon");
    const delta = nonNegative(budget.delta ?? 0, "The budget's delta");
    if (delta >= 1) throw new InputError(`The budget's delta is ${delta}. Give a number below 1, such as 1e-6.`);
    this.#budget = Object.freeze({ epsilon, delta });
  }

  get budget(): Budget {
    return this.#budget;
  }

  get entries(): readonly LedgerEntry[] {
    return this.#entries;
  }

  /** The neighbours for which `spent` holds: the weakest of any release, with a value moved within each `change`. */
  get neighbours(): Neighbours {
    return weakest(this.#entries);
  }

  /** The guarantee of all the releases taken together. */
  get spent(): Budget {
    const { epsilon, delta } = totalOf(this.#entries);
    return { epsilon: rounded(epsilon), delta: rounded(delta) };
  }

  get remaining(): Budget {
    const total = totalOf(this.#entries), left = (key: keyof Budget): bigint => exact(this.#budget[key]) - total[key];
    return { epsilon: rounded(left("epsilon")), delta: rounded(left("delta")) };
  }

  /** Records a release, or refuses it and records nothing. A release that is given `ledger` calls this itself. */
  charge(guarantee: Guarantee, label = ""): void {
    const entry = Object.freeze({ label: String(label), guarantee: checkGuarantee(guarantee) });
    if (entry.guarantee.neighbours === "add-remove" && entry.guarantee.delta > 0) {
      throw new InputError("A ledger takes an add-remove guarantee only with delta 0. Restate it for replacement.");
    }
    const entries = [...this.#entries, entry], total = totalOf(entries), { epsilon, delta } = this.#budget;
    if (total.epsilon > exact(epsilon) || total.delta > exact(delta)) {
      throw new InputError(
        `This release would bring the ledger to ε = ${rounded(total.epsilon)}, δ = ${rounded(total.delta)}, over its ` +
          `budget of ε = ${epsilon}, δ = ${delta}. ${doubling(entries)}Nothing was released. Ask for less.`,
      );
    }
    this.#entries = Object.freeze(entries);
  }

  toJSON(): LedgerJSON {
    return { format: FORMAT, version: VERSION, budget: this.#budget, entries: this.#entries };
  }

  tabulate(): TableData {
    const { spent, budget, neighbours, entries } = this;
    return {
      title: "Privacy ledger",
      columns: ["release", "mechanism", "neighbours", "change", "epsilon", "delta", "private"],
      rows: entries.map((
        { label, guarantee: { mechanism, neighbours, change = null, epsilon, delta, private: secure } },
      ) => [label, mechanism, neighbours, change, epsilon, delta, secure]),
      notes: [
        ...entries.every(({ guarantee }) => guarantee.private) ? [] : [`One release or more is ${NOT_PRIVATE}`],
        `Spent: ε = ${spent.epsilon} of ${budget.epsilon} and δ = ${spent.delta} of ${budget.delta}, when ` +
        `${describeNeighbours(neighbours, changeOf(entries))}. ${doubling(entries)}`.trim(),
        ...warnOfDelta(budget.delta, { name: "the budget's δ" }),
      ],
    };
  }
}

/** The total hides only a change that every release hides. They may be in different units, so no least is taken. */
function changeOf(entries: readonly LedgerEntry[]): number | string | undefined {
  const changes = new Set(entries.flatMap(({ guarantee }) => guarantee.change ?? []));
  return changes.size > 1 ? "the change that each release states" : [...changes][0];
}

function doubling(entries: readonly LedgerEntry[]): string {
  return weakest(entries) !== "add-remove" && entries.some(({ guarantee }) => guarantee.neighbours === "add-remove")
    ? "Add-remove releases count twice beside those that hide a changed row. "
    : "";
}

/**
 * The ledger that `JSON.stringify` saved.
 *
 * ```ts
 * import { Ledger, ledgerFromJSON } from "unbin";
 * ledgerFromJSON(JSON.stringify(new Ledger({ epsilon: 2, delta: 1e-6 }))).remaining;
 * ```
 */
export function ledgerFromJSON(source: string | object): Ledger {
  return openStored(source, { format: FORMAT, version: VERSION, what: "ledger" }, (json: LedgerJSON) => {
    const ledger = new Ledger(json.budget);
    try {
      json.entries.forEach(({ guarantee, label }) => ledger.charge(guarantee, label));
    } catch (cause) {
      throw new TypeError("its entries are invalid, or pass its budget", { cause });
    }
    return ledger;
  });
}
