import { Buffer } from "node:buffer";
import { createHmac, timingSafeEqual } from "node:crypto";

// Jupyter's wire format, version 5.3.

const DELIMITER = Buffer.from("<IDS|MSG>");
const SIGNED_FRAMES = 4;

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

/** A request to the kernel, or a message from it. */
export interface Message {
  id: string;
  type: string;
  /** The id of the request that caused it. */
  parent?: string;
  content: Content;
  /** As they are sent: the header, the parent's header, the metadata, the content, and any binary buffers. */
  frames: Buffer[];
}

function messageOf(frames: Buffer[]): Message {
  const [header, parent, _metadata, content] = frames.slice(0, SIGNED_FRAMES).map((frame) => JSON.parse(String(frame)));
  return { id: header.msg_id, type: header.msg_type, parent: parent?.msg_id, content, frames };
}

function frameOf(value: object): Buffer {
  return Buffer.from(JSON.stringify(value));
}

function signatureOf(frames: Buffer[], key: string): Buffer {
  const signed = Buffer.concat(frames.slice(0, SIGNED_FRAMES));
  return Buffer.from(key && createHmac("sha256", key).update(signed).digest("hex"));
}

/** A new request. */
export function request(type: string, content: object): Message {
  const header = {
    msg_id: crypto.randomUUID(),
    msg_type: type,
    session: "unbin",
    username: "",
    date: new Date().toISOString(),
    version: "5.3",
  };
  return messageOf([header, {}, {}, content].map(frameOf));
}

/** A request to run code. One that is not `counted` leaves the numbers of the cells as they are. */
export function executeRequest(code: string, { counted }: { counted: boolean }): Message {
  const options = { silent: !counted, store_history: counted, user_expressions: {}, allow_stdin: false };
  return request("execute_request", { code, ...options });
}

/** A copy of a message, as caused by another request. */
export function withParent({ frames }: Message, parent: Message): Message {
  return messageOf(frames.with(1, parent.frames[0]));
}

/** The parts to send, signed with the connection's key. */
export function encode({ frames }: Message, key: string): Uint8Array[] {
  return [DELIMITER, signatureOf(frames, key), ...frames];
}

/** Reads a message from its parts. It gives nothing unless they were signed with the key. */
export function decode(parts: Buffer[], key: string): Message | undefined {
  const [signature, ...frames] = parts.slice(parts.findIndex((part) => part.equals(DELIMITER)) + 1);
  const expected = signatureOf(frames, key);
  if (signature?.length !== expected.length || !timingSafeEqual(signature, expected)) return undefined;
  return messageOf(frames);
}
