import type { Cell } from "../../base/tabular.ts";

/** A decimal mark. The other of the two then separates thousands. */
export type Decimal = "." | ",";

const PLAIN = /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i;
const CURRENCY = /(?:US|[ACR])?\p{Sc}|\b(?:EUR|USD|GBP|CHF|SEK|NOK|DKK|PLN|CZK|kr)\b\.?/gu;
// Quality flags and footnote marks: "14.5 p", "120*", "7 (e)", "31E", "12¹".
const FLAG =
  /(?<=[\d%])(?: (?!in$)[bcdefinprsuz]{1,4}|[Eerp]| ?[*†‡]+| ?[([](?:[a-z\d]{1,2}|[bdeipu]{3})[)\]]| ?[¹²³⁰-⁹]+[⁾)]?)$/;
const grouped = (thousands: string, decimal: string): RegExp =>
  new RegExp(
    `^[-+]?(?:(?:\\d+|[1-9]\\d{0,2}([${thousands} '])(?:\\d{2}\\1)*\\d{3}(?:\\1\\d{3})*)(?:[${decimal}]\\d*)?` +
      `|[${decimal}]\\d+)(?:e[-+]?\\d+)?$`,
    "i",
  );
const SHAPES = { ".": grouped(",", "."), ",": grouped(".", ",") };
const MISSING = new RegExp(
  "^(?:[-–—−－_.…:*/?·•x×]+|: ?[a-z@|]{1,4}|[([][a-z]{1,3}[)\\]]|n[./]? ?[acd]\\.?|<na>|nan|nat|null|none|nil|missing|" +
    "suppressed|confidential|not (?:available|applicable)|k\\. ?a\\.|\\\\n|[cdfnsuz]|#[\\p{L}/0]+[!?]?|#+)$",
  "iu",
);

function digitsOf(text: string): string {
  return text.replace(FLAG, "").normalize("NFKC").replace(CURRENCY, "").replace(/[−–]/g, "-").replace(/[’ʼ]/g, "'")
    .replace(/^(?:±|\+\/-|')|%$/g, "").trim().replace(/^([-+]) /, "$1");
}

/** The number in a cell, less any currency, percent sign or quality flag. NaN if there is none. */
export function toNumber(cell: Cell | undefined, decimal: Decimal): number {
  if (typeof cell !== "string") return cell === null ? NaN : Number(cell);
  if (decimal === "." && PLAIN.test(cell)) return Number(cell);
  if (!/[\d０-９]/.test(cell)) return NaN;
  const digits = digitsOf(cell);
  if (!SHAPES[decimal].test(digits)) return NaN;
  return Number(decimal === "." ? digits.replace(/[, ']/g, "") : digits.replace(/[. ']/g, "").replace(",", "."));
}

/** Whether a cell is a number under either decimal mark. */
export function isNumber(cell: Cell | undefined): boolean {
  if (typeof cell !== "string") return typeof cell === "number" && !Number.isNaN(cell);
  return !Number.isNaN(toNumber(cell, ".")) || !Number.isNaN(toNumber(cell, ","));
}

/** Whether a cell is empty or holds one of the marks that publishers put in place of a value. */
export function isMissing(cell: Cell | undefined): boolean {
  return typeof cell === "string" ? MISSING.test(cell) : cell === null || cell === undefined || Number.isNaN(cell);
}

/** Whether a number carries a quality flag or a footnote mark. */
export function isFlagged(cell: Cell | undefined): boolean {
  return typeof cell === "string" && FLAG.test(cell);
}

/** What some cells show about their decimal mark. */
export interface DecimalEvidence {
  /** How many cells are numbers only under each mark. */
  votes: Record<Decimal, number>;
  /** The index of the first cell that is a different number under each, such as 1.234, or −1. */
  doubtful: number;
  /** Whether whole numbers of three digits stand among them, as they would among thousands. */
  hundreds: boolean;
}

/** Gathers what the cells show about their decimal mark. */
export function decimalEvidence(cells: readonly (Cell | undefined)[]): DecimalEvidence {
  const evidence = { votes: { ".": 0, ",": 0 }, doubtful: -1, hundreds: false };
  let padded: Decimal | undefined;
  cells.forEach((cell, i) => {
    if (typeof cell !== "string") return;
    if (!/[.,]/.test(cell)) return void (evidence.hundreds ||= /^[1-9]\d\d$/.test(cell));
    const [point, comma] = [toNumber(cell, "."), toNumber(cell, ",")];
    if (Number.isNaN(point) !== Number.isNaN(comma)) evidence.votes[Number.isNaN(point) ? "," : "."]++;
    else if (!Number.isNaN(point)) {
      if (evidence.doubtful < 0) evidence.doubtful = i;
      if (cell.endsWith("0")) padded = cell.includes(".") ? "," : ".";
    }
  });
  // A format that writes 987 without decimals would not pad 1.25 to 1.250, so that mark separates thousands.
  if (padded && evidence.hundreds && !evidence.votes["."] && !evidence.votes[","]) evidence.votes[padded]++;
  return evidence;
}

/** A number as written, without any quality flag or footnote mark. */
export function withoutFlag(text: string): string {
  return isFlagged(text) && isNumber(text) ? text.replace(FLAG, "") : text;
}
