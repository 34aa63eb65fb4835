import { finite, knownOptions, positive } from "../../lib/base/checks.ts";
import { InputError, show } from "../../lib/base/errors.ts";
import type { Agreement } from "./measure.ts";

/** What `bench/cases/NAME.ts` exports as its default. */
export interface BenchCase {
  title: string;
  /**
   * The most memory that the case's process may hold at once, in MB. A Python peer's is not counted, but the JSON
   * exchanged with it is, so test a tight limit in a case that has no peer.
   */
  memoryLimitMb?: number;
  run(): Promise<Row[]>;
}

/** One measurement, or the reason why it could not be made here. */
export type Row = Measured | { what: string; skipped: string };

interface Measured {
  what: string;
  ours: number;
  /** The unit of our figure, the peer's and the target's. It is "ms" unless given. */
  unit?: string;
  /** The peer's figure, or why it has none. */
  peer?: { name: string; figure?: number; skipped?: string };
  /** `timesFaster` and `withinTimes` hold our time against the peer's; `atMost` and `atLeast` bound it. */
  target?: { timesFaster: number } | { withinTimes: number } | { atMost: number } | { atLeast: number };
  /** What `agree` returned. */
  agreement?: Agreement;
}

/** The columns that `describeRow` fills. */
export const COLUMNS = ["What", "Ours", "Peer", "Peer's figure", "Peer ÷ ours", "Target", "Met", "Answers agree"];

const round = (value: number): string =>
  Number(value.toPrecision(3)).toLocaleString("en-GB", { maximumSignificantDigits: 3 });

function quantity(value: number, unit: string): string {
  return unit === "ms" && value >= 10_000 ? `${round(value / 1000)} s` : `${round(value)} ${unit}`.trim();
}

/** The target in words, and whether it is met: undefined if that depends on a peer that was skipped. */
function assess({ what, ours, unit = "ms", peer, target }: Measured): [string, boolean | undefined] {
  const [[kind, bound] = []] = Object.entries(target ?? {});
  const size = finite(bound, `The target of "${what}"`);
  if (kind === "atMost") return [`at most ${quantity(size, unit)}`, ours <= size];
  if (kind === "atLeast") return [`at least ${quantity(size, unit)}`, ours >= size];
  if (!peer || (kind !== "timesFaster" && kind !== "withinTimes")) {
    throw new InputError(
      `The target of "${what}" is ${show(target)}. Give atMost or atLeast, or with a peer, timesFaster or withinTimes.`,
    );
  }
  const [words, allowance] = kind === "timesFaster"
    ? [`${size} times as fast`, 1 / size]
    : [`within ${size} times its time`, size];
  return [words, peer.figure === undefined ? undefined : ours <= allowance * peer.figure];
}

/** A row as the text of its cells. */
export function describeRow(row: Row): string[] {
  knownOptions(row, "A row", ["what", "ours", "unit", "peer", "target", "agreement", "skipped"]);
  if ("skipped" in row) return [row.what, `skipped: ${row.skipped}`, "", "", "", "", "", ""];
  const { what, ours, unit = "ms", peer, agreement } = row;
  finite(ours, `Our figure for "${what}"`);
  const theirs = peer && !peer.skipped ? positive(peer.figure, `The peer's figure for "${what}"`) : undefined;
  const [target, met] = row.target ? assess(row) : [""];
  return [
    what,
    quantity(ours, unit),
    peer?.name ?? "",
    theirs ? quantity(theirs, unit) : peer ? `skipped: ${peer.skipped}` : "",
    theirs ? round(theirs / ours) : "",
    target,
    met === undefined ? target && "unknown" : met ? "yes" : "NO",
    agreement ? agreement.gap ? `to ${agreement.gap.toExponential(0)}` : "exactly" : theirs ? "not checked" : "",
  ];
}
