import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { kernelCommand } from "./kernel_spec.ts";
import { decode, encode, executeRequest, type Message, request } from "./messages.ts";
import { KEEP_PRINTER, Turn } from "./turn.ts";
import { ZmtpSocket } from "./zmtp.ts";

const START_SECONDS = 60;
const PORTS = ["shell_port", "iopub_port", "stdin_port", "control_port", "hb_port"];

/** Makes a failure that nobody awaited an error of the cell, which the kernel would drop without a word. */
const PREAMBLE = `${KEEP_PRINTER}
for (const type of ["unhandledrejection", "error"]) addEventListener(type, (event) => {
  event.preventDefault();
  const error = event.reason ?? event.error;
  const traceback = String(error?.stack ?? error).split("\\n");
  Deno.jupyter.broadcast("error", { ename: "Uncaught", evalue: String(error), traceback });
});`;

/** Where and how a kernel runs. */
export interface KernelOptions {
  /** The working folder. Relative imports start here, and Deno looks for `deno.json` from here upwards. */
  cwd: string;
  env?: Record<string, string>;
  /** Kills the kernel. */
  signal?: AbortSignal;
  /** The key that signs messages. A new one by default. */
  key?: string;
  /** Ports by their names in a connection file. The others are any free ones. */
  ports?: Record<string, number>;
}

/** Takes the kernel's messages. */
export type Listener = (message: Message) => void;

/** Why a kernel is no longer running. */
export class KernelStopped extends Error {}

/** A free port for each of a kernel's sockets, by its name in a connection file. */
export function freePorts(): Record<string, number> {
  const listeners = PORTS.map(() => Deno.listen({ hostname: "127.0.0.1", port: 0 }));
  const ports = Object.fromEntries(PORTS.map((name, i) => [name, listeners[i].addr.port]));
  for (const listener of listeners) listener.close();
  return ports;
}

/** A Deno kernel in a child process. Hold it with `await using`, which kills it however the block ends. */
export class Kernel implements AsyncDisposable {
  readonly #key: string;
  readonly #ports: Record<string, number>;
  readonly #stop = new AbortController();
  readonly #stopped: AbortSignal;
  /** Settles once the process has gone, with the reason. */
  readonly exited: Promise<Error>;
  #shell?: ZmtpSocket;
  #turn?: Turn;
  #listener: Listener = () => {};
  #wake = (): void => {};

  private constructor({ cwd, env, signal, key = crypto.randomUUID(), ports }: KernelOptions) {
    this.#key = key;
    this.#ports = { ...freePorts(), ...ports };
    this.#stopped = AbortSignal.any([this.#stop.signal, ...signal ? [signal] : []]);
    this.#stopped.throwIfAborted();
    // The folder is private to the user, as it must be: whoever reads the key can run code.
    const folder = Deno.makeTempDirSync({ prefix: "unbin-kernel-" }), file = join(folder, "connection.json");
    const connection = { ip: "127.0.0.1", transport: "tcp", signature_scheme: "hmac-sha256", key: this.#key };
    Deno.writeTextFileSync(file, JSON.stringify({ ...connection, ...this.#ports }));
    const [program, ...args] = kernelCommand(file);
    const child = new Deno.Command(program, { args, cwd, env, stdin: "null", stdout: "null", stderr: "piped" }).spawn();
    let log = "";
    const logged = child.stderr.pipeThrough(new TextDecoderStream())
      .pipeTo(new WritableStream({ write: (text) => void (log = (log + text).slice(-2000)) }), {
        signal: this.#stopped,
      })
      .catch(() => {});
    this.#stopped.addEventListener("abort", () => {
      try {
        child.kill("SIGKILL");
      } catch {
        // It has exited already.
      }
      this.#wake();
    });
    this.exited = child.status.then(async ({ code, signal }) => {
      // A process that a cell started may hold the pipe open.
      await Promise.race([logged, sleep(200, undefined, { ref: false })]);
      const said = log.replace(/^Warning .*unstable.*\n/m, "");
      this.#stop.abort(new KernelStopped(`the kernel died (${signal ?? `exit code ${code}`}).\n${said}`.trim()));
      await logged;
      await Deno.remove(folder, { recursive: true });
      return this.#stopped.reason;
    });
  }

  /** Starts a kernel, and waits until its output can be heard. */
  static async start(options: KernelOptions): Promise<Kernel> {
    for (let attempt = 1;; attempt++) {
      const kernel = new Kernel(options);
      try {
        await kernel.#within(START_SECONDS, "the kernel did not start", async () => {
          await kernel.#connect();
          await kernel.submit(executeRequest(PREAMBLE, { counted: false }));
        });
        return kernel;
      } catch (error) {
        await kernel[Symbol.asyncDispose]();
        // Another program can take a port between our finding it free and the kernel's binding it.
        if (attempt === 3 || options.signal?.aborted) throw error;
      }
    }
  }

  /** Gives every message from now on to this listener, in place of the last. */
  listen(listener: Listener): void {
    this.#listener = listener;
  }

  /** Sends a request. If it runs code, this waits until all of its output has come, and no other may be sent till then. */
  async submit(message: Message): Promise<void> {
    if (message.type !== "execute_request") return await this.#send(message);
    const turn = this.#turn = new Turn(message);
    await this.#send(message);
    await this.#send(turn.sentinel);
    await this.#until(() => turn.isOver);
  }

  /** Runs code, and gives every message that it caused, its reply included. Past the time limit the kernel is killed. */
  async execute(code: string, seconds: number): Promise<Message[]> {
    const messages: Message[] = [];
    this.listen((message) => messages.push(message));
    await this.#within(seconds, "it was still running", () => this.submit(executeRequest(code, { counted: true })));
    this.listen(() => {});
    return messages;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.#stop.abort(new KernelStopped("the kernel was shut down."));
    await this.exited;
  }

  async #within<T>(seconds: number, what: string, work: () => Promise<T>): Promise<T> {
    const expire = () => this.#stop.abort(new KernelStopped(`${what} after ${seconds} s, and was stopped.`));
    const timer = setTimeout(expire, Math.min(1000 * seconds, 2 ** 31 - 1));
    try {
      return await work();
    } finally {
      clearTimeout(timer);
    }
  }

  async #connect(): Promise<void> {
    this.#shell = await this.#open(this.#ports.shell_port, "DEALER");
    await this.#open(this.#ports.iopub_port, "SUB");
    const heard: Message[] = [];
    this.listen((message) => heard.push(message));
    // What is published before the subscription takes hold is lost, so ask until something is heard.
    while (!heard.some(({ type }) => type === "status")) {
      const question = request("kernel_info_request", {});
      await this.#send(question);
      await this.#until(() => heard.some(({ parent }) => parent === question.id));
      await sleep(10);
    }
  }

  async #open(port: number, type: "DEALER" | "SUB"): Promise<ZmtpSocket> {
    while (true) {
      this.#stopped.throwIfAborted();
      const socket = await ZmtpSocket.connect(port, type, this.#stopped).catch(() => sleep(25, undefined));
      if (!socket) continue;
      this.#read(socket);
      return socket;
    }
  }

  async #read(socket: ZmtpSocket): Promise<void> {
    // A broken connection means that the kernel has died, which its exit reports better.
    for await (const parts of socket.messages()) {
      const message = decode(parts, this.#key);
      if (!message) continue;
      for (const passed of this.#turn?.take(message) ?? [message]) this.#listener(passed);
      this.#wake();
    }
  }

  #send(message: Message): Promise<void> {
    return this.#shell!.send(encode(message, this.#key));
  }

  async #until(isDone: () => boolean): Promise<void> {
    while (!isDone()) {
      this.#stopped.throwIfAborted();
      await new Promise<void>((resolve) => this.#wake = resolve);
    }
  }
}
