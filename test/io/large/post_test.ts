import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { stripTypeScriptTypes } from "node:module";

// Node's clock runs a thousand times fast. The server holds back its headers until a fetch, begun later, has given up.
const ON_NODE = `
import { createServer } from "node:http";

const real = { setTimeout, now: Date.now };
globalThis.setTimeout = (work, delay, ...rest) => real.setTimeout(work, delay / 1000, ...rest);
Date.now = () => 1000 * real.now();
const held = [];
const server = createServer((request, response) => {
  request.resume();
  if (request.url === "/cut") response.writeHead(200, { "content-length": 99 }).write("part", () => response.destroy());
  else held.push(response);
});
await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
const url = (path) => new URL(path, "http://127.0.0.1:" + server.address().port);
const outcome = (reply) =>
  reply.then(async (reply) => reply.status + " " + await reply.text()).catch((error) => error.cause?.code || error.code);
const posted = outcome(post(url("/"), "SELECT 1", { headers: {} }));
await new Promise((resolve) => server.once("request", resolve));
const fetched = await outcome(fetch(url("/"), { method: "POST", body: "SELECT 1" }));
held[0].writeHead(307, { location: "/cut" }).end("late");
const cut = await outcome(post(url("/cut"), "SELECT 1", { headers: {} }));
console.log(JSON.stringify({ fetch: fetched, post: await posted, cut }));
process.exit();
`;

Deno.test("on Node, a query outlasts the wait for headers that kills fetch", () => {
  const source = readFileSync(new URL("../../../lib/io/large/post.ts", import.meta.url), "utf8");
  const program = stripTypeScriptTypes(source) + ON_NODE;
  const { stdout, stderr } = spawnSync("node", ["--input-type=module"], {
    input: program,
    encoding: "utf8",
    timeout: 30_000,
  });
  assert.ok(stdout, stderr);
  assert.deepEqual(JSON.parse(stdout), { fetch: "UND_ERR_HEADERS_TIMEOUT", post: "307 late", cut: "ECONNRESET" });
});
