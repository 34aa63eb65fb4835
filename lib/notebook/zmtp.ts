import { Buffer } from "node:buffer";

// ZMTP 3.0 with the NULL mechanism (ZeroMQ RFC 23), which is all that Jupyter needs. Both ends shake hands alike.

const MORE = 1, LONG = 2, COMMAND = 4;
const GREETING_BYTES = 64;

type SocketType = "DEALER" | "SUB" | "ROUTER" | "PUB";

function frame(body: Uint8Array, flags: number): Uint8Array {
  if (body.length < 256) return Buffer.concat([Uint8Array.of(flags, body.length), body]);
  const head = Buffer.alloc(9, flags | LONG);
  head.writeBigUInt64BE(BigInt(body.length), 1);
  return Buffer.concat([head, body]);
}

/** A connection to one ZeroMQ socket on this machine. */
export class ZmtpSocket {
  readonly #connection: Deno.Conn;
  #sent: Promise<void> = Promise.resolve();

  private constructor(connection: Deno.Conn) {
    this.#connection = connection;
  }

  /** Connects and shakes hands. A `SUB` socket subscribes to everything. */
  static async connect(port: number, type: "DEALER" | "SUB", signal: AbortSignal): Promise<ZmtpSocket> {
    return await ZmtpSocket.over(await Deno.connect({ hostname: "127.0.0.1", port }), type, signal);
  }

  /** Shakes hands over a connection that is already made, as a socket of this type. */
  static async over(connection: Deno.TcpConn, type: SocketType, signal: AbortSignal): Promise<ZmtpSocket> {
    connection.setNoDelay(true);
    const socket = new ZmtpSocket(connection);
    signal.addEventListener("abort", () => socket.#close());
    try {
      signal.throwIfAborted();
      const greeting = Buffer.alloc(GREETING_BYTES);
      greeting.write("\xff\0\0\0\0\0\0\0\0\x7f\x03\0NULL", "latin1");
      await socket.#write(greeting);
      await socket.#read(GREETING_BYTES);
      const ready = `\x05READY\x0bSocket-Type\0\0\0${String.fromCharCode(type.length)}${type}`;
      await socket.#write(frame(Buffer.from(ready), COMMAND));
      await socket.#frame();
      if (type === "SUB") await socket.send([Uint8Array.of(1)]);
      return socket;
    } catch (error) {
      socket.#close();
      throw error;
    }
  }

  /** Sends one message of several parts, after any that are still going out. On a closed connection it is dropped. */
  send(parts: Uint8Array[]): Promise<void> {
    const bytes = Buffer.concat(parts.map((part, i) => frame(part, i < parts.length - 1 ? MORE : 0)));
    this.#sent = this.#sent.then(() => this.#write(bytes)).catch(() => this.#close());
    return this.#sent;
  }

  /** The parts of each message, until the connection is closed at either end. */
  async *messages(): AsyncGenerator<Buffer[]> {
    const parts: Buffer[] = [];
    for (let next; (next = await this.#frame().catch(() => this.#close()));) {
      if (next.flags & COMMAND) continue;
      parts.push(next.body);
      if (!(next.flags & MORE)) yield parts.splice(0);
    }
  }

  #close(): undefined {
    try {
      this.#connection.close();
    } catch {
      // It was closed already.
    }
  }

  async #frame(): Promise<{ flags: number; body: Buffer }> {
    const [flags] = await this.#read(1);
    const size = flags & LONG ? Number((await this.#read(8)).readBigUInt64BE()) : (await this.#read(1))[0];
    return { flags, body: await this.#read(size) };
  }

  async #read(size: number): Promise<Buffer> {
    const bytes = Buffer.alloc(size);
    for (let filled = 0; filled < size;) {
      const count = await this.#connection.read(bytes.subarray(filled));
      if (count === null) throw new Error("The connection was closed.");
      filled += count;
    }
    return bytes;
  }

  async #write(bytes: Uint8Array): Promise<void> {
    for (let sent = 0; sent < bytes.length;) sent += await this.#connection.write(bytes.subarray(sent));
  }
}
