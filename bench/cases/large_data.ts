import { join } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { at, bin, eq, fit, gp, linspace, type RowItem } from "unbin";
import { quoteText, withDuckDb } from "../../lib/io/large/duckdb.ts";
import { binFrom } from "../../lib/io/large/mod.ts";
import { agree, type BenchCase, bestOf, type Row } from "../harness/mod.ts";

const ROWS = 100e6, BINS = 200, POINTS = linspace(0.5, 9.5, 19);

interface Outcome {
  rows: number;
  curve: number[];
  /** From the call to the curve, without starting Deno. */
  ms: number;
  /** The processor time of the whole process, which a busy machine disturbs less. */
  cpuMs: number;
  megabytes: number;
}

/** What runs in a process of its own, so that time and memory include loading DuckDB and exclude making the file. */
const STEPS: Record<string, (path: string, rows: number) => Promise<unknown>> = {
  // Simulated: x is uniform on [0, 10), and y is sin x plus uniform noise of width 2.
  async write(path, rows): Promise<void> {
    const uniform = (seed: string): string => `(hash(${seed}) / 2 ** 64)`;
    const select = `SELECT 10 * ${uniform("i")} AS x, sin(x) + 2 * ${
      uniform("hash(i)")
    } - 1 AS y FROM range(${rows}) t(i)`;
    await withDuckDb(
      {},
      (query) => query(`SET preserve_insertion_order = false; COPY (${select}) TO ${quoteText(path)}`),
    );
  },
  async fit(path): Promise<Outcome> {
    const began = performance.now(), bins = await binFrom(path, { x: "x", y: "y", bins: BINS });
    const { measurements, values, options } = bins.observations("mean");
    const curve = [...(await fit(gp(eq()), measurements, values, options)).predict(POINTS.map((x) => at(x))).mean];
    const { userCPUTime, systemCPUTime, maxRSS } = process.resourceUsage();
    return {
      rows: bins.rows,
      curve,
      ms: performance.now() - began,
      cpuMs: (userCPUTime + systemCPUTime) / 1000,
      megabytes: maxRSS * 1024 / 1e6,
    };
  },
};

async function step(...args: string[]): Promise<Outcome> {
  // Without --no-lock, DuckDB would enter deno.lock, and Deno would then download it for every task.
  const { success, stdout } = await new Deno.Command(Deno.execPath(), {
    args: ["run", "-A", "--no-lock", fileURLToPath(import.meta.url), ...args],
    stderr: "inherit",
  }).output();
  if (!success) throw new Error(`The step "${args[0]}" failed.`);
  return JSON.parse(new TextDecoder().decode(stdout));
}

async function parquet(rows: number): Promise<Outcome & { gap: number }> {
  const folder = await Deno.makeTempDir({ prefix: "unbin-bench-" }), path = join(folder, "rows.parquet");
  try {
    await step("write", path, String(rows));
    const [outcome, slower] = [await step("fit", path), await step("fit", path)].sort((a, b) => a.ms - b.ms);
    agree(outcome.rows, rows, { absolute: 0 });
    // Five standard errors of a curve with 20 degrees of freedom, under noise of variance 1/3.
    const { gap } = agree(outcome.curve, POINTS.map(Math.sin), { absolute: 5 * Math.sqrt(20 / 3 / rows) });
    return { ...outcome, megabytes: Math.max(outcome.megabytes, slower.megabytes), gap };
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
}

function* batches(rows: number): Iterable<RowItem> {
  const x = Float64Array.from({ length: 100_000 }, (_, i) => i * 0.618034 % 10), y = x.map(Math.sin);
  for (let done = 0; done < rows; done += x.length) yield { x, y };
}

export default {
  title: `Large data: simulated rows into ${BINS} bins`,
  memoryLimitMb: 200,
  async run(): Promise<Row[]> {
    const tenth = await parquet(ROWS / 10), full = await parquet(ROWS);
    const stream = await bestOf(1, () => bin(batches(ROWS), { bins: BINS, range: [0, 10] }));
    agree(stream.result.rows, ROWS, { absolute: 0 });
    return [
      { what: "10 million Parquet rows to a fitted curve", ours: tenth.ms, agreement: { gap: tenth.gap } },
      {
        what: "100 million Parquet rows to a fitted curve",
        ours: full.ms,
        target: { atMost: 30_000 },
        agreement: { gap: full.gap },
      },
      { what: "Processor time of that, over all cores", ours: full.cpuMs },
      { what: "Peak memory of that", ours: full.megabytes, unit: "MB", target: { atMost: 1000 } },
      { what: "Time for ten times the rows", ours: full.ms / tenth.ms, unit: "times", target: { atMost: 12 } },
      { what: "A stream of 100 million rows, whose memory is below", ours: stream.ms },
    ];
  },
} satisfies BenchCase;

if (import.meta.main) {
  const [name, path, rows] = Deno.args;
  console.log(JSON.stringify(await STEPS[name](path, Number(rows)) ?? null));
}
