/**
 * The kernel that Jupyter starts. It stands between the front ends and Deno's kernel, and gives that one cell at a time,
 * so that "Run All" puts every output under its own cell: see turn.ts. Interrupts, prompts and the heartbeat go direct.
 *
 *     deno run -A lib/notebook/relay.ts CONNECTION_FILE
 */
import { Kernel } from "./kernel.ts";
import { decode, encode } from "./messages.ts";
import { onStopSignals } from "./signals.ts";
import { ZmtpSocket } from "./zmtp.ts";

const connection = JSON.parse(await Deno.readTextFile(Deno.args[0]));
const { ip, key, shell_port, iopub_port, control_port, stdin_port, hb_port } = connection;
if (ip !== "127.0.0.1") {
  console.error(
    `The kernel listens only on 127.0.0.1, not on ${ip}. Leave Jupyter's KernelManager.ip and transport unset.`,
  );
  Deno.exit(2);
}
const stop = new AbortController();
using _signals = onStopSignals(() => stop.abort());

/** Hands each front end that connects to `attend`. */
async function serve(port: number, type: "ROUTER" | "PUB", attend: (peer: ZmtpSocket) => Promise<void>): Promise<void> {
  for await (const incoming of Deno.listen({ hostname: "127.0.0.1", port })) {
    // One that leaves during the handshake, or speaks nonsense, must not stop the others.
    ZmtpSocket.over(incoming, type, stop.signal).then(attend).catch(() => {});
  }
}

const ports = { control_port, stdin_port, hb_port };
const kernel = await Kernel.start({ cwd: Deno.cwd(), key, ports, signal: stop.signal });

const subscribers = new Set<ZmtpSocket>();
/** Who waits for the reply to each request. */
const askers = new Map<string | undefined, ZmtpSocket>();
let queue = Promise.resolve();

kernel.listen((message) => {
  const isReply = message.type.endsWith("_reply");
  const parts = encode(message, key);
  for (const peer of isReply ? [askers.get(message.parent)] : subscribers) peer?.send(parts);
  if (isReply) askers.delete(message.parent);
});

serve(iopub_port, "PUB", async (peer) => {
  subscribers.add(peer);
  // Front ends subscribe to everything, so what they send matters only in that it ends.
  await Array.fromAsync(peer.messages());
  subscribers.delete(peer);
});

serve(shell_port, "ROUTER", async (peer) => {
  for await (const parts of peer.messages()) {
    const request = decode(parts, key);
    if (!request) continue;
    askers.set(request.id, peer);
    // It fails only if the kernel has gone, which ends this process too.
    queue = queue.then(() => kernel.submit(request)).catch(() => {});
  }
});

const { message } = await kernel.exited;
const wasAsked = stop.signal.aborted || message.includes("(exit code 0)");
if (!wasAsked) console.error(message);
Deno.exit(wasAsked ? 0 : 1);
