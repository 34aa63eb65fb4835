import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { kernelCommand } from "./kernel_spec.ts";
import { decode, encode, type Message } from "./messages.ts";
import { ZmtpSocket } from "./zmtp.ts";

const START_SECONDS = 60;
const PORTS = ["shell_port", "iopub_port", "stdin_port", "control_port", "hb_port"];

/**
 * Keeps a way to print in case a cell replaces `console.log`, and makes a failure that nobody awaited an error of the
 * cell, which the kernel would drop without a word.
 */
const PREAMBLE = `const __unbinPrint = console.log;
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
}

/** Why a kernel is no longer running. */
export class KernelStopped extends Error {}

function freePorts(): Record<string, number> {
  const listeners = PORTS.map(() => Deno.listen({ hostname: "127.0.0.1", port: 0 }));
  const ports = Object.fromEntries(PORTS.map((name, i) => [name, listeners[i].addr.port]));
  for (const listener of listeners) listener.close();
  return ports;
}

/** A Deno kernel in a child process. Hold it with `await using`, which kills it however the block ends. */
export class Kernel implements AsyncDisposable {
  readonly #key = crypto.randomUUID();
  readonly #ports = freePorts();
  readonly #stop = new AbortController();
  readonly #stopped: AbortSignal;
  readonly #exited: Promise<void>;
  #shell?: ZmtpSocket;
  #inbox: Message[] = [];
  #wake = (): void => {};

  private constructor({ cwd, env, signal }: KernelOptions) {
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
    this.#exited = child.status.then(async ({ code, signal }) => {
      // A process that a cell started may hold the pipe open.
      await Promise.race([logged, sleep(200, undefined, { ref: false })]);
      const said = log.replace(/^Warning .*unstable.*\n/m, "");
      this.#stop.abort(new KernelStopped(`the kernel died (${signal ?? `exit code ${code}`}).\n${said}`.trim()));
      await logged;
      await Deno.remove(folder, { recursive: true });
    });
  }

  /** Starts a kernel, and waits until its output can be heard. */
  static async start(options: KernelOptions): Promise<Kernel> {
    for (let attempt = 1;; attempt++) {
      const kernel = new Kernel(options);
      try {
        await kernel.#within(START_SECONDS, "the kernel did not start", () => kernel.#connect());
        await kernel.execute(PREAMBLE, START_SECONDS);
        return kernel;
      } catch (error) {
        await kernel[Symbol.asyncDispose]();
        // Another program can take a port between our finding it free and the kernel's binding it.
        if (attempt === 3 || options.signal?.aborted) throw error;
      }
    }
  }

  /**
   * Runs code, and gives every message that it caused, its reply included. Past the time limit the kernel is killed.
   *
   * The kernel can send output after it has said that it is idle, so that is no sign of the end. Output does keep its
   * order, however: once a marker printed by a second request has arrived, so has everything before it.
   */
  execute(code: string, seconds: number): Promise<Message[]> {
    return this.#within(seconds, "it was still running", async () => {
      await this.#run(code);
      const marker = `${crypto.randomUUID()}\n`;
      const sentinel = await this.#run(`__unbinPrint("${marker.trim()}")`);
      await this.#until(({ content }) => content.text?.includes(marker) ?? false);
      return this.#inbox.splice(0).flatMap((message) => {
        if (message.type === "execute_reply" && message.parent === sentinel) return [];
        const text = message.content.text?.replace(marker, "");
        return text === "" ? [] : [text ? { ...message, content: { ...message.content, text } } : message];
      });
    });
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.#stop.abort(new KernelStopped("the kernel was shut down."));
    await this.#exited;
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
    // What is published before the subscription takes hold is lost, so ask until something is heard.
    while (!this.#inbox.some(({ type }) => type === "status")) {
      const id = await this.#send("kernel_info_request", {});
      await this.#until(({ parent }) => parent === id);
      await sleep(10);
    }
  }

  async #open(port: number, type: "DEALER" | "SUB"): Promise<ZmtpSocket> {
    while (true) {
      this.#stopped.throwIfAborted();
      const socket = await ZmtpSocket.connect(port, type, this.#stopped).catch(() => sleep(25, undefined));
      if (!socket) continue;
      this.#listen(socket);
      return socket;
    }
  }

  async #listen(socket: ZmtpSocket): Promise<void> {
    // A broken connection means that the kernel has died, which its exit reports better.
    for (let parts; (parts = await socket.receive().catch(() => undefined));) {
      this.#inbox.push(decode(parts));
      this.#wake();
    }
  }

  async #send(type: string, content: object): Promise<string> {
    const id = crypto.randomUUID();
    await this.#shell!.send(encode({ id, type, content }, this.#key)).catch(() => {});
    return id;
  }

  /** Runs code until both its reply and its idle status have come, and gives the request's id. */
  async #run(code: string): Promise<string> {
    const options = { silent: false, store_history: true, user_expressions: {}, allow_stdin: false };
    const id = await this.#send("execute_request", { code, ...options });
    await this.#until(({ parent, type }) => parent === id && type === "execute_reply");
    await this.#until(({ parent, content }) => parent === id && content.execution_state === "idle");
    return id;
  }

  async #until(wanted: (message: Message) => boolean): Promise<void> {
    for (let seen = 0;;) {
      for (; seen < this.#inbox.length; seen++) if (wanted(this.#inbox[seen])) return;
      this.#stopped.throwIfAborted();
      await new Promise<void>((resolve) => this.#wake = resolve);
    }
  }
}
