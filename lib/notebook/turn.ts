import { executeRequest, type Message, withParent } from "./messages.ts";

/** Code to run before any turn. It keeps a way to print, in case a cell replaces `console.log`. */
export const KEEP_PRINTER = "const __unbinPrint = console.log;";

function isIdle({ content }: Message): boolean {
  return content.execution_state === "idle";
}

/**
 * One cell's turn on the kernel, which lasts until all of its output has come.
 *
 * Deno's kernel can send output after it has said that it is idle, and addresses it to whichever request it has by then.
 * Output does keep its order, however. So a sentinel request follows the cell and prints a marker: once that has come, so
 * has everything before it. Front ends see nothing of the sentinel.
 */
export class Turn {
  readonly #marker = crypto.randomUUID();
  /** To be sent straight after the cell's own request. */
  readonly sentinel: Message = executeRequest(`__unbinPrint("${this.#marker}")`, { counted: false });
  readonly #awaited = new Set(["reply", "idle", "marker"]);
  /** The cell's reply and its idle status, at which front ends stop listening. */
  readonly #held: Message[] = [];

  constructor(readonly request: Message) {}

  /** Whether the kernel may be given the next request. */
  get isOver(): boolean {
    return this.#awaited.size === 0;
  }

  /** Takes a message from the kernel, and gives those that a front end should now have. */
  take(message: Message): Message[] {
    const passed = this.#passed(message);
    return this.isOver ? [...passed, ...this.#held.splice(0)] : passed;
  }

  #passed(message: Message): Message[] {
    const { type, parent, content } = message;
    if (parent === this.request.id && (type === "execute_reply" || isIdle(message))) {
      this.#held.push(message);
      return [];
    }
    if (parent !== this.sentinel.id) return [message];
    if (type === "execute_reply") {
      this.#awaited.delete("reply");
      // An interrupt can stop the sentinel before it prints.
      if (content.status !== "ok") this.#awaited.delete("marker");
    } else if (isIdle(message)) this.#awaited.delete("idle");
    else if (content.text?.includes(this.#marker)) this.#awaited.delete("marker");
    else if (type !== "status" && type !== "execute_input") return [withParent(message, this.request)];
    return [];
  }
}
