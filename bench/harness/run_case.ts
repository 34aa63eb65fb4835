// The program in which one case runs: `run_case.ts CASE_URL OUTCOME_FILE`.

import process from "node:process";
import { type BenchCase, describeRow, type Row } from "./rows.ts";

const [module, outcomeFile] = Deno.args;
const benchCase: BenchCase = (await import(module)).default;
const rows = await benchCase.run(), limit = benchCase.memoryLimitMb;
const memory: Row = {
  what: "Peak memory",
  ours: process.resourceUsage().maxRSS * 1024 / 1e6,
  unit: "MB",
  target: limit === undefined ? undefined : { atMost: limit },
};
await Deno.writeTextFile(
  outcomeFile,
  JSON.stringify({ title: benchCase.title, rows: [...rows, memory].map(describeRow) }),
);
