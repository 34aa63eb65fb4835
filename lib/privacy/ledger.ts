/**
 * Proof that a ledger's total holds. Guarantees for the same neighbours add, even if each release is chosen after seeing
 * the last, provided that the sum is kept within a budget that was fixed beforehand. The total is stated for the weakest
 * neighbours in the ledger. A "replace" guarantee covers a changed value, and `chargeOf` restates an "add-remove" one.
 * trusted/composition.ts proves the rule for a Gaussian budget.
 *
 * Which neighbours are the weakest may itself follow from the results. The budget then bounds the odds of the series that
 * end with those neighbours: they are unchanged if every other series is stopped before it would break their rule.
 */
import { knownOptions, nonNegative, positive, whole } from "../base/checks.ts";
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
  ROWS_ONLY,
  warnOfDelta,
} from "./guarantee.ts";
import { type Budget, epsilonOfShare, isWithinBudget, shareUsed } from "./trusted/composition.ts";
import { fractionOf } from "./trusted/lattice.ts";

const FORMAT = "unbin-ledger";
/** Version 2 added `gaussianBudget`, and guarantees for people. */
const VERSION = 2;

/** One release in a ledger. */
export interface LedgerEntry {
  readonly label: string;
  readonly guarantee: Guarantee;
}

interface LedgerJSON {
  format: typeof FORMAT;
  version: number;
  budget: Budget;
  gaussianBudget?: number;
  entries: readonly LedgerEntry[];
}

/** Every printed number is a whole multiple of 10⁻³⁴⁰, so sums are exact, and three times 0.1 fits in 0.3. */
const PLACES = 340;
const ONE = 10n ** BigInt(PLACES);

/** An ε and a δ in those units. */
type Amount = Record<keyof Budget, bigint>;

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

/** These add normal noise of at least `gaussianScale` × the sensitivity, which is what exact composition assumes. */
function isGaussian({ mechanism, delta }: Guarantee): boolean {
  return delta > 0 && (mechanism === "Gaussian" || mechanism === "cloaking");
}

function isOfPeople({ guarantee }: LedgerEntry): boolean {
  return guarantee.maxRows !== undefined;
}

function checkEntry({ label = "", guarantee }: LedgerEntry): LedgerEntry {
  const checked = checkGuarantee(guarantee);
  if (checked.neighbours === "add-remove" && checked.delta > 0) {
    throw new InputError("A ledger takes an add-remove guarantee only with delta 0. Restate it for replacement.");
  }
  return Object.freeze({ label: String(label), guarantee: checked });
}

/** The first four digits of a number, so that an allowance is easy to type and never too large. */
function roundedDown(value: number): number {
  const [mantissa, exponent] = value.toExponential(12).split("e");
  return Number(`${mantissa.slice(0, 5)}e${exponent}`);
}

const percent = (share: number): string => `${Number((100 * share).toPrecision(4))}%`;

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
  readonly #gaussian?: Budget;
  #entries: readonly LedgerEntry[] = Object.freeze([]);

  /**
   * @param budget The most that may ever be spent. `delta` is 0 unless given, which allows no Gaussian noise.
   * `gaussianBudget` sets that much of ε, and all of δ, aside for Gaussian releases, which then compose exactly.
   */
  constructor(budget: { epsilon: number; delta?: number; gaussianBudget?: number }) {
    super();
    knownOptions(budget, "Ledger", ["epsilon", "delta", "gaussianBudget"]);
    const epsilon = positive(budget.epsilon, "The budget's epsilon");
    const delta = nonNegative(budget.delta ?? 0, "The budget's delta");
    if (delta >= 1) throw new InputError(`The budget's delta is ${delta}. Give a number below 1, such as 1e-6.`);
    this.#budget = Object.freeze({ epsilon, delta });
    if (budget.gaussianBudget === undefined) return;
    if (positive(budget.gaussianBudget, "`gaussianBudget`") > epsilon || delta === 0) {
      throw new InputError(
        `\`gaussianBudget\` is ${budget.gaussianBudget}, in a budget of ε = ${epsilon}, δ = ${delta}. Give at most ` +
          "that ε, and give the budget a δ above zero.",
      );
    }
    this.#gaussian = { epsilon: budget.gaussianBudget, delta };
  }

  get budget(): Budget {
    return this.#budget;
  }

  /** The part of the budget's ε that is set aside for Gaussian releases, if any is. */
  get gaussianBudget(): number | undefined {
    return this.#gaussian?.epsilon;
  }

  get entries(): readonly LedgerEntry[] {
    return this.#entries;
  }

  /** The neighbours for which `spent` holds: the weakest of any release, with a value moved within each `change`. */
  get neighbours(): Neighbours {
    return weakest(this.#entries);
  }

  /** The guarantee of all the releases taken together, had their sizes been fixed beforehand. `budget` always holds. */
  get spent(): Budget {
    const { epsilon, delta, share } = this.#account(this.#entries);
    if (share === 0) return { epsilon: rounded(epsilon), delta: rounded(delta) };
    const composed = Number(epsilonOfShare(share, this.#gaussian!).toPrecision(10));
    return { epsilon: rounded(epsilon + exact(composed)), delta: this.#budget.delta };
  }

  /** What is left, apart from `gaussianBudget`. `gaussianAllowance` tells what is left of that. */
  get remaining(): Budget {
    const { epsilon, delta } = this.#account(this.#entries).left;
    return { epsilon: rounded(epsilon), delta: rounded(delta) };
  }

  /** The ε and δ that each of `count` more Gaussian releases may have, if they share what is left equally. */
  gaussianAllowance(count = 1): Budget {
    whole(count, "count");
    const { left, share } = this.#besideGaussian();
    if (left.epsilon < 0n) return { epsilon: 0, delta: 0 };
    const part = (units: bigint): number => roundedDown(rounded(units / BigInt(count)));
    if (!this.#gaussian) return { epsilon: part(left.epsilon), delta: part(left.delta) };
    return { epsilon: roundedDown(epsilonOfShare((1 - share) / count, this.#gaussian)), delta: this.#budget.delta };
  }

  /** The account once there is a Gaussian release. That hides a changed value, so add-remove releases count twice. */
  #besideGaussian(): { left: Amount; share: number } {
    return this.#account(this.#entries, "value");
  }

  /** The sums of the releases that add, what they leave, and the share of the Gaussian budget that the others use. */
  #account(entries: readonly LedgerEntry[], common = weakest(entries)): Amount & { left: Amount; share: number } {
    const aside = this.#gaussian;
    const guarantees = entries.map(({ guarantee }) => guarantee);
    const added = aside ? guarantees.filter((guarantee) => !isGaussian(guarantee)) : guarantees;
    const epsilon = added.reduce((sum, guarantee) => sum + chargeOf(guarantee, common), 0n);
    const delta = added.reduce((sum, guarantee) => sum + exact(guarantee.delta), 0n);
    const left = {
      epsilon: exact(this.#budget.epsilon) - exact(aside?.epsilon ?? 0) - epsilon,
      delta: exact(this.#budget.delta) - exact(aside?.delta ?? 0) - delta,
    };
    return { epsilon, delta, left, share: aside ? shareUsed(guarantees.filter(isGaussian), aside) : 0 };
  }

  /** Records a release, or refuses it and records nothing. A release that is given `ledger` calls this itself. */
  charge(guarantee: Guarantee, label = ""): void {
    this.chargeAll([{ guarantee, label }]);
  }

  /** @internal Totals only grow, so releases fit one by one if they fit together. */
  chargeAll(releases: readonly LedgerEntry[]): void {
    const entries = [...this.#entries, ...releases.map(checkEntry)];
    const { epsilon, delta, left, share } = this.#account(entries);
    if (left.epsilon < 0n || left.delta < 0n) {
      const which = this.#gaussian ? " for releases that are not Gaussian" : "";
      throw new InputError(
        `This release would bring the ledger to ε = ${rounded(epsilon)}, δ = ${rounded(delta)}, over its budget of ` +
          `ε = ${rounded(epsilon + left.epsilon)}, δ = ${rounded(delta + left.delta)}${which}. ${doubling(entries)}` +
          "Nothing was released. Ask for less.",
      );
    }
    if (!isWithinBudget(share)) {
      const most = this.gaussianAllowance();
      throw new InputError(
        `This release would bring the ledger to ${percent(share)} of its Gaussian budget. Nothing was released. ` +
          (most.epsilon > 0 ? `Ask for at most ε = ${most.epsilon} at δ = ${most.delta}.` : "None of it is left."),
      );
    }
    this.#entries = Object.freeze(entries);
  }

  /** A ledger that needs nothing of version 2 stays in version 1, so that every unbin that shares it can open it. */
  toJSON(): LedgerJSON {
    const { budget, gaussianBudget, entries } = this;
    const isNew = gaussianBudget !== undefined || entries.some(isOfPeople);
    return { format: FORMAT, version: isNew ? VERSION : 1, budget, ...gaussianBudget && { gaussianBudget }, entries };
  }

  #gaussianNotes(): string[] {
    if (!this.#gaussian) return [];
    if (this.#besideGaussian().left.epsilon < 0n) {
      return [
        `No Gaussian release can use the ε = ${this.gaussianBudget} that is set aside, since add-remove releases ` +
        `would count twice beside it. Other releases have ε = ${this.remaining.epsilon} left.`,
      ];
    }
    const [one, ten] = [1, 10].map((count) => this.gaussianAllowance(count).epsilon);
    return [
      `Gaussian releases compose exactly within ε = ${this.gaussianBudget}, and have used ` +
      `${
        percent(this.#account(this.#entries).share)
      } of that. At δ = ${this.#budget.delta} there is room for one more ` +
      `of ε = ${one}, or ten of ε = ${ten}. Other releases have ε = ${this.remaining.epsilon} left.`,
    ];
  }

  tabulate(): TableData {
    const { spent, budget, neighbours, entries } = this;
    const hasPeople = entries.some(isOfPeople);
    const hidden = describeNeighbours(neighbours, hasPeople ? "person" : "row", changeOf(entries));
    const fields = ["mechanism", "neighbours", "change", "epsilon", "delta", "private"] as const;
    const shown = hasPeople ? [...fields, "maxRows" as const] : fields;
    return {
      title: "Privacy ledger",
      columns: ["release", ...shown],
      rows: entries.map(({ label, guarantee }) => [label, ...shown.map((field) => guarantee[field] ?? null)]),
      notes: [
        ...entries.every(({ guarantee }) => guarantee.private) ? [] : [`One release or more is ${NOT_PRIVATE}`],
        `Spent: ε = ${spent.epsilon} of ${budget.epsilon} and δ = ${spent.delta} of ${budget.delta}, when ${hidden}. ` +
        `${doubling(entries)}${unitOf(entries)}`,
        ...this.#gaussianNotes(),
        ...warnOfDelta(budget.delta, { name: "the budget's δ" }),
      ].map((note) => note.trim()),
    };
  }
}

/** For a person who has one row, a guarantee for a row is a guarantee for the person, so the two kinds add. */
function unitOf(entries: readonly LedgerEntry[]): string {
  if (entries.every(isOfPeople)) return "";
  if (!entries.some(isOfPeople)) return ROWS_ONLY;
  return "Some releases protect a row, so this holds only for people who have at most one row in each of those.";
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
    const ledger = new Ledger({ ...json.budget, gaussianBudget: json.gaussianBudget });
    try {
      ledger.chargeAll(json.entries);
    } catch (cause) {
      throw new TypeError("its entries are invalid, or pass its budget", { cause });
    }
    return ledger;
  });
}
