import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { join } from "node:path";
import { readCache } from "../../data/cache.ts";
import { fillCache } from "../../data/fill.ts";
import { downloader, folderSearch } from "../../data/suppliers.ts";
import { runScript, scratch } from "../notebook/helpers.ts";

const source = (text, url?) => ({
  file: `${text}.txt`,
  url,
  sha256: createHash("sha256").update(text).digest("hex"),
  bytes: text.length,
});
const prepare = (files) => files.map((file) => new TextDecoder().decode(file));
const setOf = (...recipes) => ({ recipes: recipes.map((sources) => ({ sources, prepare })) });
const fill = async (...args) =>
  Object.fromEntries((await Array.fromAsync(fillCache(...args))).map((o) => [o.name, o.reason ?? o.status]));
const filesIn = (folder) => [...Deno.readDirSync(folder)].map(({ name }) => name).sort();

Deno.test("downloads are checked, and a failed set leaves nothing and loses nothing", async () => {
  using cache = scratch();
  const asked = [];
  await using server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, (request) => {
    const name = new URL(request.url).pathname.slice(1);
    asked.push(name);
    if (name === "absent") return new Response("", { status: 404 });
    if (name === "endless") return new Response(new ReadableStream({ pull: (c) => c.enqueue(new Uint8Array(4096)) }));
    if (name === "silent") return new Response(new ReadableStream());
    return new Response(name);
  });
  const at = (name) => `http://127.0.0.1:${server.addr.port}/${name}`;
  const sets = {
    half: setOf([source("one", at("one")), source("two", at("absent"))]),
    altered: setOf([source("one", at("two"))]),
    endless: setOf([source("one", at("endless"))]),
    offline: setOf([source("one")]),
    good: setOf([source("one", at("one")), source("two", at("two"))]),
  };
  const outcomes = await fill(sets, cache.path, downloader());
  assert.match(outcomes.half, /Cannot download .*absent: the server answered 404/);
  assert.match(outcomes.altered, /wrong SHA-256/);
  assert.match(outcomes.endless, /wrong SHA-256/);
  assert.match(outcomes.offline, /no public address.*--from/);
  assert.deepEqual(filesIn(cache.path), ["good.json"]);
  assert.deepEqual((await readCache(cache.path, "good", sets.good)).value, ["one", "two"]);
  asked.length = 0;
  assert.deepEqual([await fill({ good: sets.good }, cache.path, downloader()), asked], [
    { good: "already cached" },
    [],
  ]);
  await assert.rejects(downloader(0.05)(source("one", at("silent"))), /no answer for 0.05 s/);
});

Deno.test("a folder is searched by checksum at any depth, and a second recipe stands in for the first", async () => {
  using folder = scratch();
  using cache = scratch();
  Deno.mkdirSync(join(folder.path, "a", "b"), { recursive: true });
  Deno.writeTextFileSync(join(folder.path, "one.txt"), "eno");
  Deno.writeTextFileSync(join(folder.path, "a", "b", "renamed"), "one");
  if (Deno.build.os !== "windows") {
    Deno.symlinkSync(folder.path, join(folder.path, "a", "loop"));
    Deno.symlinkSync("nowhere", join(folder.path, "a", "0-broken"));
  }
  const sets = { lost: setOf([source("two")]), found: setOf([source("two")], [source("one")]) };
  const outcomes = await fill(sets, cache.path, await folderSearch(folder.path));
  assert.match(outcomes.lost, /No file under .* has the SHA-256 of two.txt/);
  assert.deepEqual(await readCache(cache.path, "found", sets.found), {
    checksums: [source("one").sha256],
    value: ["one"],
  });
});

Deno.test("a damaged or outdated cache is refused, then prepared again", async () => {
  using cache = scratch();
  const set = setOf([source("one")]), supply = () => Promise.resolve(new TextEncoder().encode("one"));
  for (const content of ['{"format":', "null", '{"format":1,"checksums":["other"],"value":[]}']) {
    Deno.writeTextFileSync(join(cache.path, "set.json"), content);
    await assert.rejects(readCache(cache.path, "set", set), /set.json is damaged.*deno task data set/);
    assert.deepEqual(await fill({ set }, cache.path, supply), { set: "prepared" });
  }
});

Deno.test("the command lists sets, resolves paths from the caller and refuses mistakes with code 2", async () => {
  using folder = scratch();
  const data = (...args) => runScript("data/main.ts", args, { INIT_CWD: folder.path, UNBIN_DATA_DIR: "cache" });
  assert.match((await data("fish", "--list")).stdout, /^fish \(not cached[^]*Freund and Minton[^]*not stated\n$/);
  for (
    const [args, message] of [
      [["fsh", "--list"], '"fsh". Choose one of: census-ages, fish'],
      [["--from", "absent"], `Cannot read ${join(folder.path, "absent")}`],
      [["fish", "howell", "--from", "."], `0 of 2 ready in ${join(folder.path, "cache")}`],
    ]
  ) {
    const { code, stderr } = await data(...args);
    assert.ok(code === 2 && stderr.includes(message), stderr);
  }
});
