// A stand-in for ClickHouse on loopback. That the SQL is right is checked against real servers, in routes.ts.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { createServer } from "node:http";
import { inspect } from "node:util";
import { binFrom } from "../../../lib/io/large/mod.ts";

const USER = "ada_reads", PASSWORD = 'hunter"2 ü';
const TOKEN = Buffer.from(`${USER}:${PASSWORD}`).toString("base64");
const json = (data, more) => JSON.stringify({ data, rows: data.length, ...more });
// State, bin, count, mean of x; then mean, variance over n, least and greatest of y.
const BINS = [[0, "0", "2", 0.25, 2, 1, 1, 3], [0, "1", "1", 1.5, 7, 0, 7, 7], [1, "0", "5", 0, 0, 0, 0, 0]];

/** Bins through a server that gives `answer` to the GROUP BY. Returns the result or the error, and the requests. */
async function against(answer, { settings = {}, counts = [8], address = (url) => url, ...options } = {}) {
  const requests = [];
  const server = createServer(async (request, response) => {
    const sql = Buffer.concat(await Array.fromAsync(request)).toString();
    requests.push({ sql, url: request.url, headers: request.headers });
    response.setHeader("connection", "close");
    const sent = Object.fromEntries(new URL(request.url, "http://127.0.0.1").searchParams);
    const profile = { ...settings, ...sent };
    // As on a real server, these two settings cut every SELECT, that of the settings too.
    const cut = (rows) => json(rows.slice(Number(profile.offset ?? 0)).slice(0, Number(profile.limit) || undefined));
    if (sql.startsWith("SELECT 1 ")) response.end(cut([[1]]));
    else if (sql.startsWith("SELECT count()")) {
      response.end(cut([[String(counts.length > 1 ? counts.shift() : counts[0])]]));
    } else if (sql.includes("system.settings")) {
      const rows = Object.keys(settings).map((name) => [name, profile[name]]);
      if (sql.includes("ORDER BY name != 'limit'")) rows.sort(([a], [b]) => (a !== "limit") - (b !== "limit"));
      response.end(cut(rows));
    } else if (sql.startsWith("DESCRIBE")) {
      response.end(json([["a", "Float64"], ["b`\\", "Nullable(Int8)"], ["c", "Date"]]));
    } else answer(response, cut);
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  Deno.env.set("CLICKHOUSE_USER", USER);
  Deno.env.set("CLICKHOUSE_PASSWORD", PASSWORD);
  try {
    const url = address(`http://127.0.0.1:${server.address().port}`);
    const result = await binFrom(url, { table: "t", x: "a", y: "b`\\", edges: [0, 1, 2], ...options }).catch((e) => e);
    const shown = inspect(result, { depth: 9 }) + requests.map(({ sql, url }) => sql + url);
    for (const secret of ["hunter", USER, TOKEN]) assert.ok(!shown.includes(secret), shown);
    return { result, requests };
  } finally {
    Deno.env.delete("CLICKHOUSE_USER");
    Deno.env.delete("CLICKHOUSE_PASSWORD");
    server.closeAllConnections();
    await new Promise((resolve) => server.close(resolve));
  }
}

async function refused(answer, pattern, options) {
  const { result, requests } = await against(answer, options);
  assert.equal(result.name, "InputError");
  assert.match(result.message, pattern);
  return requests;
}

const whole = (response, cut) => response.end(cut(BINS));

Deno.test("names are quoted, and credentials travel only in a header", async () => {
  const { result, requests } = await against(whole, { table: "city.t`; DROP TABLE u; --" });
  assert.deepEqual(result.tabulate().rows, [[0, 1, 2, 2, 2], [1, 2, 1, 7, null]]);
  assert.equal(result.leftOut.missing, 5);
  const { sql, headers } = requests.at(-1);
  assert.ok(sql.includes("FROM `city`.`t\\`; DROP TABLE u; --` GROUP BY") && sql.includes("(`b\\`\\\\`)"), sql);
  assert.equal(headers.authorization, `Basic ${TOKEN}`);
});

Deno.test("settings that allow a partial answer are overridden, and no others", async () => {
  const settings = {
    skip_unavailable_shards: "1",
    read_overflow_mode: "break",
    result_overflow_mode: "throw",
    limit: "0",
  };
  const { requests } = await against(whole, { settings });
  assert.equal(requests.at(-1).url, "/?wait_end_of_query=1&skip_unavailable_shards=0&read_overflow_mode=throw");
});

Deno.test("a server's error is reported without the credentials that it repeats", async () => {
  const echo = `Code: 516. ${USER} ${PASSWORD} ${encodeURIComponent(PASSWORD)} ${JSON.stringify(PASSWORD)} ${TOKEN}`;
  await refused((response) => response.writeHead(403).end(echo), /Code: 516.*CLICKHOUSE_PASSWORD/);
  await refused((response) => response.writeHead(502).end("Bad gateway"), /status 502 \(Bad gateway\)/);
});

Deno.test("an error after some rows never yields a result", async () => {
  await refused((response) => response.end(`${json(BINS).slice(0, 40)}Code: 241, Memory limit`), /Memory limit/);
  await refused((response) => response.end(json(BINS, { exception: "Code: 241. Memory limit" })), /Memory limit/);
});

Deno.test("a truncated, foreign or impossible answer is refused", async () => {
  const text = json(BINS);
  for (
    const body of ["", "null", "<html>", text.slice(0, 40), text.slice(0, -1), json(BINS, { rows: 9 }), json([[0, 0]])]
  ) {
    await refused((response) => response.end(body), /incomplete answer/);
  }
  await refused((response) => response.end(json([BINS[0].with(5, null)])), /not a finite number/);
});

Deno.test("a broken connection is reported", async () => {
  await refused((response) => response.destroy(), /gave no answer/);
  const midway = (response) => {
    response.writeHead(200, { "content-length": 9999 }).write(json(BINS), () => response.destroy());
  };
  await refused(midway, /broke off its answer|gave no answer/);
});

Deno.test("a redirect is not followed", async () => {
  const requests = await refused((response) => response.writeHead(307, { location: "/other" }).end(), /redirects/);
  assert.ok(requests.every(({ url }) => !url.includes("other")));
});

Deno.test("an address with credentials is refused unsent and unrepeated", async () => {
  const forms = [
    (url) => url.replace("//", `//${USER}:hunter2@`),
    (url) => url.replace("http://", `clickhouse://${USER}:hunter2@`),
    (url) => `${url}/?password=hunter2`,
  ];
  for (const address of forms) assert.deepEqual(await refused(whole, /address/, { address }), []);
});

Deno.test("a wrong column is refused before any row is read", async () => {
  assert.equal((await refused(whole, /"c" has the type Date/, { x: "c" })).length, 3);
  await refused(whole, /no column "z"/, { x: "z" });
  await refused(whole, /`table`/, { table: undefined });
});

Deno.test("a query that hangs can be cancelled", async () => {
  const controller = new AbortController();
  const { result } = await against(() => controller.abort(), { signal: controller.signal });
  assert.equal(result.name, "AbortError");
});

Deno.test("a profile's limit and offset are overridden, though they hide the list of settings", async () => {
  for (const [limit, offset] of [["1", "0"], ["0", "1"], ["1", "2"], ["2", "100"]]) {
    const { result, requests } = await against(whole, { settings: { skip_unavailable_shards: "1", offset, limit } });
    assert.deepEqual([result.rows, result.leftOut.missing], [3, 5]);
    assert.match(requests.at(-1).url, /skip_unavailable_shards=0/);
  }
});

Deno.test("bins that fall short of the server's own count are refused, but a table may grow meanwhile", async () => {
  await refused((response) => response.end(json(BINS.slice(1))), /counts 8 rows in t, but its bins account for 6/);
  await refused(whole, /counts 10 rows/, { counts: [9, 10] });
  assert.equal((await against(whole, { counts: [7, 9] })).result.rows, 3);
});
