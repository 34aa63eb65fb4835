// Checks that memory, DuckDB and a ClickHouse cluster of two shards give the same bins. It needs Debian's
// clickhouse-server and downloads DuckDB, so it is apart from the other tests: deno run -A --no-lock test/io/large/routes.ts
import assert from "node:assert/strict";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { bin } from "../../../lib/binning/bins/mod.ts";
import { quoteText, withDuckDb } from "../../../lib/io/large/duckdb.ts";
import { binFrom } from "../../../lib/io/large/mod.ts";
import { Random } from "../../../lib/math/random.ts";
import { linspace } from "../../../lib/math/statistics.ts";
import { assertSameBins } from "../../binning/bins_helpers.ts";
import { PASSWORD, USER, withShards } from "./shards.ts";

const ODD = "we`ird\\ \"name'; --";
const UNEVEN = [-0.3, 0, 1e-320, 0.1, 1 / 3, 0.35, 0.7, 1.1];

/** The double that is `steps` places further from zero. */
function beside(value, steps) {
  const bits = new BigInt64Array(Float64Array.of(value).buffer);
  bits[0] += BigInt(value === 0 ? Math.abs(steps) : steps);
  return new Float64Array(bits.buffer)[0];
}

function simulate() {
  const random = new Random(1), odd = [null, NaN, Infinity, -Infinity];
  const edges = [...UNEVEN, ...linspace(-3, 11, 15).map((k) => k / 10), ...linspace(0, 1, 8)];
  const onEdges = edges.flatMap((edge) => [-1, 0, 1].map((steps) => beside(edge, steps)));
  const u = [...onEdges, ...Array.from({ length: 6000 }, () => 1.6 * random.uniform() - 0.4)];
  const spoil = (value) => random.uniform() < 0.02 ? odd[Math.floor(4 * random.uniform())] : value;
  const columns = {
    u: u.map((value, i) => i < onEdges.length ? value : spoil(value)),
    skewed: u.map(() => spoil(Math.exp(8 * random.normal()))),
    tied: u.map(() => spoil(Math.floor(5 * random.uniform() ** 3))),
    y: u.map((value) => spoil(Math.sin(5 * value) + random.normal())),
    offset: u.map((value) => 1e9 * (1 + Math.floor(3 * value)) + random.normal()),
    [ODD]: u.map(() => random.normal()),
  };
  for (const column of Object.values(columns)) column.push(null);
  return columns;
}

const CASES = [
  { x: "u", y: "y", bins: 14, range: [-0.3, 1.1] },
  { x: "u", y: "y", bins: 7, range: [0, 1] },
  { x: "u", y: "y", edges: UNEVEN },
  { x: "u", bins: 1 },
  { x: "u", y: "y", bins: 8000 },
  { x: "u", y: "y", bins: 5, range: [50, 60] },
  { x: "u", y: "offset", edges: [0, 0.2, 0.3, 0.4, 0.6] },
  { x: "y", y: "tied", bins: 9 },
  { x: "skewed", y: "y", bins: 300, spacing: "quantile" },
  { x: ["tied", "u"], y: "y", bins: [10, 4], range: [null, [0, 1]], spacing: "quantile" },
  { x: ["u", ODD, "y", "tied"], y: ODD, bins: [3, 4, 2, 5] },
];

const columns = simulate(), names = Object.keys(columns);
const rows = columns.u.map((_, i) => names.map((name) => columns[name][i]));
const halves = [0, 1].map((half) => rows.filter((_, i) => i % 2 === half));
const csv = (rows) =>
  [names.map((name) => `"${name.replaceAll('"', '""')}"`), ...rows].map((row) => `${row.join()}\n`).join("");
const sql = (text) => withDuckDb({}, (query) => query(text));

async function check(name, work) {
  await work();
  console.log(`ok: ${name}`);
}

async function writeFiles(at) {
  await Deno.writeTextFile(at("it's [all].csv"), csv(rows));
  await Deno.writeTextFile(at("header.csv"), csv([]));
  await Deno.writeFile(at("all.csv.gz"), gzipSync(csv(rows)));
  for (const [k, half] of halves.entries()) await Deno.writeTextFile(at(`half${k}.csv`), csv(half));
  for (const [from, to] of [["half0", "half0"], ["half1", "half1"], ["half?", "all"]]) {
    const source = `read_csv(${quoteText(at(`${from}.csv`))}, types = [${names.map(() => "'DOUBLE'")}])`;
    await sql(`COPY (FROM ${source}) TO ${quoteText(at(`${to}.parquet`))}`);
  }
}

async function fillShards(shards) {
  const fields = names.map((name) => `\`${name.replace(/[\\`]/g, "\\$&")}\` Nullable(Float64)`);
  for (const [k, shard] of shards.entries()) {
    await shard.sql(`CREATE TABLE part (${fields}) ENGINE = MergeTree ORDER BY tuple()`);
    await shard.sql("CREATE TABLE `all ``rows` AS part ENGINE = Distributed(pair, default, part)");
    // In binary, since this server's parser of text can be a unit out in the last place.
    const body = halves[k].flat().map((v) => v === null ? Uint8Array.of(1) : [Uint8Array.of(0), Float64Array.of(v)]);
    await shard.sql(new Blob(["INSERT INTO part FORMAT RowBinary\n", ...body.flat()]));
  }
}

async function checkFiles(at) {
  const options = { x: "a", y: "b", bins: 4, range: [0, 1] };
  const both = async (content, more = {}) => {
    if (content) {
      await Deno.writeFile(at("case"), typeof content === "string" ? new TextEncoder().encode(content) : content);
    }
    const [small, large] = ["memory", "duckdb"].map((engine) => binFrom(at("case"), { ...options, ...more, engine }));
    assertSameBins(await large, await small);
  };
  const refused = async (content, pattern) => {
    await Deno.writeFile(at("case"), typeof content === "string" ? new TextEncoder().encode(content) : content);
    await assert.rejects(binFrom(at("case"), { ...options, engine: "duckdb" }), {
      name: "InputError",
      message: pattern,
    });
  };
  const many = Array.from({ length: 30_000 }, (_, i) => `0.${i},${i % 7}\n`).join("");
  await check("text files mean the same to both readers", async () => {
    await both("\ufeffA title\r\n\r\na;b\r\n0,25;1,5\r\nNA;2\r\n0,5;..\r\n;\r\n1;3\r\n");
    await both('"two\nlines",a,b\n"x\ny",0.1,1\nz,0.2,2\nz,0.9,4\n');
    await both('Pipes of 5" bore\n\n\n# simulated\na,b\n0.1,1\n0.2,2\n0.9,4\n');
    await both("sep=;\na;b\n0.1;1\n0.2;2\n0.9;4\n");
    await both("A title,\n,\na,b\n0.1,1\n0.2,2\n0.9,4\n");
    await both(",a,b\n,0.1,1\n,0.2,2\n");
    await both("a,b\nNA,NA\n0.1,1\n0.2,inf\n0.3,\n,4\nNA,NA\n");
    await both("a\n0.1\n\n0.7\nNA\n0.8\n", { y: undefined });
    await both("0.1\t1\n0.6\t2\n", { x: "1", y: "2" });
    await both(Uint8Array.from("a,b,c\n0.1,1,Malm\xf6\n0.2,3,\xa3 5\n", (c) => c.charCodeAt(0)));
    await both(new Uint8Array(Uint16Array.from(`\ufeffa,b\n${many}${many}`, (c) => c.charCodeAt(0)).buffer));
  });
  await check("Parquet's types mean the same to both readers", async () => {
    for (const type of ["FLOAT", "DECIMAL(9,2)", "DECIMAL(30,4)", "VARCHAR"]) {
      await sql(
        `COPY (SELECT (i / 100)::${type} a, i % 3 = 0 b FROM range(-100, 101) t(i)) TO ${
          quoteText(at("case"))
        } (FORMAT parquet)`,
      );
      await both(undefined, { bins: 200, range: [-1, 1] });
    }
  });
  await check("a column's name may be a number, or one of the query's own aliases", async () => {
    const fixture = (name) => join(import.meta.dirname, "../../fixtures/formats", name);
    for (const engine of ["memory", "duckdb"]) {
      assert.deepEqual([...(await binFrom(fixture("years.parquet"), { x: "age", y: "3", bins: 1, engine })).mean], [
        201.5,
      ]);
      assert.deepEqual([...(await binFrom(fixture("alias.parquet"), { x: "_unbin1", y: "v", bins: 2, engine })).mean], [
        5,
        25,
      ]);
      assert.deepEqual([...(await binFrom(fixture("interval.parquet"), { x: "x", bins: 2, engine })).count], [1, 2]);
    }
    await sql(
      `COPY (SELECT i number1, 10 * i number0 FROM range(4) t(i)) TO ${quoteText(at("case"))} (FORMAT parquet)`,
    );
    await both(undefined, { x: "number1", y: "number0" });
  });
  await check("a fault deep in a file is refused", async () => {
    await refused(`a,b\n${many}oops,1\n`, /"oops" in "a" is not a plain number/);
    await refused(`a,b\n${many}"1,234",1\n`, /thousands marks/);
    await refused(`a,b\n${many}0.5,1,7\n`, /Line: 30002/);
    await refused(`a,b\n${many}0.5`, /Line: 30002/);
    await refused(Uint8Array.from("a,b,c\n0.1,1,\x80 5\n", (c) => c.charCodeAt(0)), /Save it as UTF-8/);
    const packed = gzipSync(`a,b\n${many}`);
    for (let cut = 1; cut < 60; cut += 7) await refused(packed.subarray(0, packed.length - cut * 20), /gzip/i);
    await refused((await Deno.readFile(at("all.parquet"))).subarray(0, 5000), /Cannot bin .*case/);
    await assert.rejects(binFrom(at("none*.csv"), options), /No file matches/);
  });
  await check("a file that is small on disk but has many rows goes to DuckDB, and can be cancelled", async () => {
    await sql(`COPY (SELECT 0.5 a, 1 b FROM range(3000000)) TO ${quoteText(at("many.parquet"))}`);
    assert.match((await binFrom(at("many.parquet"), options)).notes[0], /DuckDB/);
    const controller = new AbortController(), onProgress = () => controller.abort();
    const work = binFrom(at("many.parquet"), { x: "a", bins: 4, signal: controller.signal, onProgress });
    await assert.rejects(work, { name: "AbortError" });
  });
}

await withShards(async (shards, folder) => {
  const at = (name) => join(folder, name), { url } = shards[0], table = "default.all `rows";
  await Promise.all([writeFiles(at), fillShards(shards)]);
  Deno.env.set("CLICKHOUSE_USER", USER);
  Deno.env.set("CLICKHOUSE_PASSWORD", PASSWORD);
  const routes = [
    [at("it's [all].csv"), {}],
    [at("all.parquet"), {}],
    [at("it's [all].csv"), { engine: "duckdb" }],
    [at("all.csv.gz"), { engine: "duckdb" }],
    [at("half*.parquet"), {}],
    [[at("half0.csv"), at("header.csv"), at("half1.parquet")], {}],
    [url, { table }],
  ];
  for (const { x, y, ...grid } of CASES) {
    const expected = bin({ x: [x].flat().map((name) => columns[name]), y: columns[y] }, grid);
    await check(`every route agrees on ${JSON.stringify({ x, y, ...grid })}`, async () => {
      for (const [source, route] of routes) {
        const found = await binFrom(source, { x, y, ...grid, ...route });
        assertSameBins(found, expected, `${source} ${JSON.stringify(route)}`);
      }
    });
  }
  await checkFiles(at);

  const ask = (more) => binFrom(url, { table, x: "u", y: "y", bins: 4, ...more });
  await check("a column on the server may be named like an alias", async () => {
    await shards[0].sql(
      "CREATE TABLE aliased ENGINE = Memory AS SELECT number AS _unbin1, 10 * number AS _unbin0 FROM numbers(4)",
    );
    assert.deepEqual([...(await ask({ table: "aliased", x: "_unbin1", y: "_unbin0", bins: 2 })).mean], [5, 25]);
  });
  await check("a server's refusals are reported", async () => {
    await assert.rejects(ask({ table: "part; DROP TABLE part" }), /doesn't exist/);
    await assert.rejects(ask({ table: "system.tables", x: "name", y: undefined }), /has the type String/);
    await assert.rejects(ask({ bins: 100_000 }), /fewer bins/);
    Deno.env.set("CLICKHOUSE_PASSWORD", "not-the-password");
    await assert.rejects(ask(), ({ message }) => /CLICKHOUSE_PASSWORD/.test(message) && !message.includes("not-the"));
  });
  await check("a lost shard is an error, even for an account that would skip it", async () => {
    Deno.env.set("CLICKHOUSE_USER", "lenient");
    Deno.env.delete("CLICKHOUSE_PASSWORD");
    assert.equal((await ask()).rows, bin({ x: columns.u, y: columns.y }, { bins: 4 }).rows);
    await shards[1].stop();
    await assert.rejects(ask(), /All connection tries failed/);
  });
});
