import { Buffer } from "node:buffer";
import { createHmac } from "node:crypto";

// Jupyter's wire format, version 5.3.

const DELIMITER = "<IDS|MSG>";

/** The fields of a message's content that a rerun reads. Which of them are there depends on its type. */
export interface Content {
  status?: string;
  execution_state?: string;
  name?: string;
  text?: string;
  data?: Record<string, unknown>;
  metadata?: Record<string, unknown>;
  transient?: { display_id?: string };
  wait?: boolean;
  ename?: string;
  evalue?: string;
  traceback?: string[];
}

/** A message from the kernel. */
export interface Message {
  type: string;
  /** The id of the request that caused it. */
  parent?: string;
  content: Content;
}

/** The parts of a request, signed with the connection's key. */
export function encode(request: { id: string; type: string; content: object }, key: string): Uint8Array[] {
  const header = {
    msg_id: request.id,
    msg_type: request.type,
    session: "unbin",
    username: "",
    date: new Date().toISOString(),
    version: "5.3",
  };
  const body = [header, {}, {}, request.content].map((part) => JSON.stringify(part));
  const signature = createHmac("sha256", key).update(body.join("")).digest("hex");
  return [DELIMITER, signature, ...body].map((part) => Buffer.from(part));
}

/** Reads a message from its parts. */
export function decode(parts: Buffer[]): Message {
  const texts = parts.map(String), start = texts.indexOf(DELIMITER) + 2;
  const [header, parent, _metadata, content] = texts.slice(start, start + 4).map((text) => JSON.parse(text));
  return { type: header.msg_type, parent: parent?.msg_id, content };
}
