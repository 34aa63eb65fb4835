import assert from "node:assert/strict";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { freePorts } from "../../lib/notebook/kernel.ts";
import { relayCommand } from "../../lib/notebook/kernel_spec.ts";
import { decode, encode, executeRequest, request, withParent } from "../../lib/notebook/messages.ts";
import { Turn } from "../../lib/notebook/turn.ts";
import { ZmtpSocket } from "../../lib/notebook/zmtp.ts";
import { scratch } from "./helpers.ts";

const cell = (code) => executeRequest(code, { counted: true });
const isIdle = ({ content }) => content.execution_state === "idle";

Deno.test("output that comes after its cell has ended goes back to that cell, ahead of the idle status", () => {
  const turn = new Turn(cell("1"));
  const marker = JSON.parse(String(turn.sentinel.frames[3])).code.match(/"(.*)"/)[1];
  const passed = [
    [turn.request, "execute_reply", { status: "ok" }],
    [turn.request, "status", { execution_state: "idle" }],
    [turn.sentinel, "status", { execution_state: "busy" }],
    [turn.sentinel, "execute_input", {}],
    [turn.sentinel, "execute_reply", { status: "ok" }],
    [turn.sentinel, "status", { execution_state: "idle" }],
    [turn.sentinel, "execute_result", { data: { "text/plain": "1" } }],
    [turn.sentinel, "stream", { text: `${marker}\n` }],
  ].flatMap(([parent, type, content]) => {
    assert.ok(!turn.isOver);
    return turn.take(withParent(request(type, content), parent));
  });
  assert.ok(turn.isOver);
  assert.deepEqual(passed.map(({ type }) => type), ["execute_result", "execute_reply", "status"]);
  assert.ok(passed.every(({ parent }) => parent === turn.request.id));
});

Deno.test("a front end that queues every cell at once gets each output under its own cell", async () => {
  using folder = scratch();
  const key = crypto.randomUUID();
  const ports = freePorts();
  const file = join(folder.path, "connection.json");
  Deno.writeTextFileSync(file, JSON.stringify({ ip: "127.0.0.1", key, ...ports }));
  const [program, ...args] = relayCommand(file);
  await using relay = new Deno.Command(program, { args, cwd: folder.path, env: { NO_COLOR: "1" } }).spawn();

  const leave = new AbortController();
  const signal = AbortSignal.any([leave.signal, AbortSignal.timeout(120_000)]);
  const heard = [];
  const until = async (wanted) => {
    while (!heard.some(wanted)) await sleep(10, undefined, { signal });
  };
  const open = async (port, type) => {
    let socket;
    while (!socket) socket = await ZmtpSocket.connect(port, type, signal).catch(() => sleep(25, undefined, { signal }));
    void (async () => {
      for await (const parts of socket.messages()) heard.push(decode(parts, key));
    })();
    return socket;
  };
  await open(ports.iopub_port, "SUB");
  const shell = await open(ports.shell_port, "DEALER");
  const control = await open(ports.control_port, "DEALER");

  // A request with the wrong key must neither run nor hold up the queue.
  await shell.send(encode(cell("Deno.exit(1)"), "another key"));
  const cells = Array.from({ length: 30 }, (_, i) => cell(`for (let k = 0; k < 20; k++) console.log(${i}); ${i}`));
  const endless = cell('console.log("started"); for (;;);');
  const last = cell("'still here'");
  for (const one of [...cells, endless, last]) await shell.send(encode(one, key));
  await until(({ content }) => content.text === "started\n");
  await control.send(encode(request("interrupt_request", {}), key));
  await until((message) => message.parent === last.id && isIdle(message));

  const outputsOf = ({ id }) => {
    const own = heard.filter(({ parent, type }) => parent === id && type !== "execute_reply");
    return own.slice(0, own.findIndex(isIdle)).map(({ content }) => content.text ?? content.data?.["text/plain"] ?? "");
  };
  cells.forEach((one, i) => assert.equal(outputsOf(one).join(""), `${i}\n`.repeat(20) + i));
  assert.match(outputsOf(last).join(""), /still here/);
  const counts = heard.filter(({ type }) => type === "execute_input").map(({ content }) => content.execution_count);
  assert.deepEqual(counts, Array.from({ length: 32 }, (_, i) => i + 1));

  await control.send(encode(request("shutdown_request", {}), key));
  assert.equal((await relay.status).code, 0);
  leave.abort();
});
