/** ClickHouse's HTTP interface. Credentials go only into a header, and are struck out of every message. */
import { Buffer } from "node:buffer";
import process from "node:process";
import { InputError } from "../../base/errors.ts";
import { post, type Reply } from "./post.ts";

const CREDENTIALS = "Set CLICKHOUSE_USER and CLICKHOUSE_PASSWORD in the environment";

/** Parses an address. It is never repeated in a message until it is known to hold no secret. */
function checkedUrl(address: string): URL {
  const url = URL.canParse(address) ? new URL(address) : undefined;
  if (!url || !/^https?:$/.test(url.protocol)) {
    throw new InputError("A server's address must be that of ClickHouse's HTTP interface, such as http://host:8123.");
  }
  if (address.includes("@") || [...url.searchParams.keys()].some((key) => key !== "database")) {
    throw new InputError(
      `The server's address may hold no credentials, and no parameter but database. ${CREDENTIALS}.`,
    );
  }
  return url;
}

export class Server {
  /** The settings sent with each query. */
  readonly settings = new Map<string, string>();
  readonly #url: URL;
  readonly #headers: Record<string, string> = {};
  readonly #secrets: string[] = [];

  constructor(address: string, readonly signal?: AbortSignal) {
    this.#url = checkedUrl(address);
    const { CLICKHOUSE_USER: user = "", CLICKHOUSE_PASSWORD: password = "" } = process.env;
    if (!user && !password) return;
    const token = Buffer.from(`${user || "default"}:${password}`).toString("base64");
    this.#headers.authorization = `Basic ${token}`;
    const forms = (text: string): string[] => [JSON.stringify(text).slice(1, -1), encodeURIComponent(text), text];
    this.#secrets = [token, ...forms(password), user === "default" ? "" : user].filter(Boolean).sort((a, b) =>
      b.length - a.length
    );
  }

  get name(): string {
    return `ClickHouse at ${this.#url.host}`;
  }

  /** The database that the address names. */
  get database(): string | null {
    return this.#url.searchParams.get("database");
  }

  /** Whether credentials cross a network unencrypted. */
  get exposed(): boolean {
    const { protocol, hostname } = this.#url;
    return this.#secrets.length > 0 && protocol === "http:" && !/^(localhost|127(\.\d+){3}|\[::1\])$/.test(hostname);
  }

  /** An error that quotes what the server or the network said. It has no `cause`, which would show unredacted. */
  failure(what: string, said: string, remedy: string): InputError {
    const safe = this.#secrets.reduce((text, secret) => text.replaceAll(secret, "***"), said);
    const brief = safe.replace(/, e\.what\(\).*/s, "").replace(/[\s\p{Cc}]+/gu, " ").trim().slice(0, 400);
    return new InputError(`${this.name} ${what}${brief && ` (${brief})`}. ${remedy}.`);
  }

  async #post(body: string): Promise<{ status: number; text: string }> {
    const url = new URL(this.#url);
    // The server then holds its answer back until the end, so that a late failure still sets the status.
    url.searchParams.set("wait_end_of_query", "1");
    for (const [name, value] of this.settings) url.searchParams.set(name, value);
    let response: Reply | undefined;
    try {
      response = await post(url, body, { headers: this.#headers, signal: this.signal });
      return { status: response.status, text: await response.text() };
    } catch (error) {
      this.signal?.throwIfAborted();
      const { message, cause, code } = error as Error & { code?: string };
      // Node gives no message, only a code, when every address of a host refuses.
      const said = String((cause as Error)?.message ?? (message || code));
      const reason = said.replace(/^error sending request.*?\): /, "");
      throw response
        ? this.failure("broke off its answer", reason, "Try again")
        : this.failure("gave no answer", reason, "Check the address and its HTTP port, and that the server is running");
    }
  }

  /** The rows of a complete answer, each of at least `width` values. Anything else is an error. */
  async query(sql: string, width: number): Promise<unknown[][]> {
    const { status, text } = await this.#post(`${sql} FORMAT JSONCompact`);
    if (status >= 300 && status < 400) throw this.failure("redirects elsewhere", "", "Give the final address");
    let answer: { data?: unknown; rows?: unknown; exception?: unknown } | undefined;
    try {
      answer = JSON.parse(text);
    } catch {
      // Errors come as plain text, perhaps after some rows.
    }
    const exception = answer ? answer.exception : /Code: \d+[,.].*/s.exec(text)?.[0];
    if (status !== 200 || exception) {
      const said = String(exception ?? text);
      const remedy = status === 401 || /^Code: (19[2-5]|516)\b/.test(said)
        ? `${CREDENTIALS}, or check them`
        : /Max query size|AST is too big/.test(said)
        ? "Ask for fewer bins along each axis, or raise the server's max_query_size and max_ast_elements"
        : "Check the table and the server";
      throw this.failure(`reports an error${exception ? "" : `, status ${status}`}`, said, remedy);
    }
    const { data, rows } = answer ?? {};
    if (Array.isArray(data) && data.length === rows && data.every((row) => row?.length >= width)) return data;
    throw this.failure("gave an incomplete answer", "", "Check that this is its HTTP interface, and try again");
  }
}
