import { lines, type Output } from "./document.ts";
import type { Content, Message } from "./messages.ts";

/** An output while it can still change. */
interface Draft {
  type: Output["output_type"];
  content: Content;
}

const PLOTLY = "application/vnd.plotly.v1+json";

/** What a terminal would be left showing: a carriage return starts its line again. */
function settled(text: string): string {
  return text.replace(/\r+\n/g, "\n").replace(/(?<![^\n])[^\n]*\r(?=[^\r])/g, "");
}

/** Builds the outputs of a notebook's cells from the kernel's messages, as a front end would be left showing them. */
export class Outputs {
  readonly #cells = new Map<number, Draft[]>();

  /** Takes the messages of one cell. They may update a display of an earlier cell. */
  add(cell: number, messages: Message[]): void {
    const drafts: Draft[] = [];
    this.#cells.set(cell, drafts);
    let clearing = false;
    for (const { type, content } of messages) {
      if (type === "clear_output") {
        clearing = content.wait ?? false;
        if (!clearing) drafts.length = 0;
      }
      const id = content.transient?.display_id;
      for (const draft of id ? [...this.#cells.values()].flat() : []) {
        if (draft.content.transient?.display_id === id) draft.content = content;
      }
      if (type !== "stream" && type !== "display_data" && type !== "execute_result") continue;
      if (clearing) drafts.length = 0;
      clearing = false;
      const last = drafts.at(-1);
      if (type === "stream" && last?.type === "stream" && last.content.name === content.name) {
        last.content.text += content.text ?? "";
      } else drafts.push({ type, content: { ...content } });
    }
  }

  /** A cell's outputs as they are saved, without plotly's copy of the data. `clean` is applied to all text. */
  of(cell: number, executionCount: number, clean: (text: string) => string): Output[] {
    const saved = (mime: string, value: unknown): unknown => {
      if (typeof value !== "string") {
        return JSON.parse(JSON.stringify(value, (_, v) => typeof v === "string" ? clean(v) : v));
      }
      return /^text\/|\+xml$|javascript$/.test(mime) ? lines(clean(value)) : value;
    };
    return (this.#cells.get(cell) ?? []).flatMap(({ type, content }): Output[] => {
      if (type === "stream") {
        return [{ output_type: type, name: content.name, text: lines(clean(settled(content.text ?? ""))) }];
      }
      const kept = Object.entries(content.data ?? {}).filter(([mime]) => mime !== PLOTLY);
      if (!kept.length) return [];
      return [{
        output_type: type,
        data: Object.fromEntries(kept.map(([mime, value]) => [mime, saved(mime, value)])),
        metadata: content.metadata ?? {},
        ...type === "execute_result" && { execution_count: executionCount },
      }];
    });
  }
}

/**
 * The first error among a cell's messages, as text. Both places must be looked in: a syntax error is only in the
 * reply, and a failure to display a result is only among the outputs.
 */
export function errorOf(messages: Message[]): string | undefined {
  const error = messages.find(({ type }) => type === "error") ??
    messages.find(({ type, content }) => type === "execute_reply" && content.status !== "ok");
  return error && (error.content.traceback?.join("\n") || `${error.content.ename}: ${error.content.evalue}`);
}
