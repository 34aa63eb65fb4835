import process from "node:process";
import type { OnProgress } from "../base/work.ts";
import { oneLine } from "./escape.ts";
import { text } from "./spec.ts";

/** Work that ends sooner than this shows nothing. */
const QUIET_MS = 500;

/** A place where progress is shown. */
export interface Screen {
  /** Whether to draw again, given the time since the last drawing and the fractions done then and now. */
  due(elapsedMs: number, before: number, now: number): boolean;
  /** `first` is true for the first drawing of a piece of work, and `fraction` is 1 for the last. */
  draw(label: string, fraction: number, first: boolean): void;
}

interface Stream {
  isTTY?: boolean;
  columns?: number;
  write(text: string): unknown;
}

interface Jupyter {
  broadcast(type: string, content: object): unknown;
}

function percent(fraction: number): string {
  return `${Math.floor(100 * fraction)}%`;
}

function bar(label: string, fraction: number, columns = 80): string {
  const width = Math.min(24, Math.floor(columns / 3)), filled = Math.floor(width * fraction);
  // A line that wrapped could not be drawn over.
  const name = label.slice(0, Math.max(columns - width - 8, 0));
  return `${name} ${"█".repeat(filled)}${"░".repeat(width - filled)} ${percent(fraction)}`;
}

/** A bar that redraws itself on a terminal. A log gets a line for each quarter of the work, at most. */
export function streamScreen(stream: Stream): Screen {
  if (!stream.isTTY) {
    return {
      due: (elapsedMs, before, now) => elapsedMs >= 2000 && Math.floor(4 * now) > Math.floor(4 * before),
      draw: (label, fraction) => stream.write(`${label}: ${fraction === 1 ? "done" : percent(fraction)}\n`),
    };
  }
  return {
    due: (elapsedMs) => elapsedMs >= 100,
    draw: (label, fraction) =>
      stream.write(`\r${bar(label, fraction, stream.columns || 80)} \x1b[K${fraction === 1 ? "\n" : ""}`),
  };
}

/** One output that is updated in place. It is plain text, which every front end shows, trusted or not. */
export function notebookScreen(jupyter: Jupyter): Screen {
  let id = "";
  return {
    due: (elapsedMs) => elapsedMs >= 200,
    draw(label, fraction, first): void {
      if (first) id = crypto.randomUUID();
      const content = {
        data: { "text/plain": bar(label, fraction, 120) },
        metadata: {},
        transient: { display_id: id },
      };
      // Sent at once, so that it precedes the end of the cell. A message that is lost must not fail the work.
      Promise.resolve(jupyter.broadcast(first ? "display_data" : "update_display_data", content)).catch(() => {});
    },
  };
}

function currentScreen(): Screen {
  try {
    const jupyter = (globalThis as { Deno?: { jupyter?: Jupyter } }).Deno?.jupyter;
    if (jupyter) return notebookScreen(jupyter);
  } catch {
    // Outside a kernel, reading Deno.jupyter throws.
  }
  return streamScreen(process.stderr);
}

/** Decides when to draw. After one piece of work ends, it is ready for the next. */
export function progressOn(screen: Screen, label: string, now: () => number = () => performance.now()): OnProgress {
  let started: number | undefined, drawn: { time: number; fraction: number } | undefined;
  return (done, total) => {
    const time = now(), fraction = done >= total ? 1 : Math.max(done / total, 0) || 0;
    started ??= time;
    if (fraction === 1) {
      if (drawn) screen.draw(label, 1, false);
      started = drawn = undefined;
    } else if (
      time - started >= QUIET_MS && screen.due(time - (drawn?.time ?? started), drawn?.fraction ?? -1, fraction)
    ) {
      screen.draw(label, fraction, !drawn);
      drawn = { time, fraction };
    }
  };
}

/**
 * Makes an `onProgress` that shows a bar: in the cell's output in a notebook, and otherwise on standard error. Work
 * that ends within half a second shows nothing.
 *
 * ```ts
 * import { progress } from "unbin";
 *
 * const onProgress = progress("Counting");
 * for (let done = 1; done <= 10; done++) onProgress(done, 10);
 * ```
 */
export function progress(label: string): OnProgress {
  return progressOn(currentScreen(), oneLine(text(label, "The label")));
}
