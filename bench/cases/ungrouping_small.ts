/** The small jobs of `ungroup`, where starting up and idle memory matter most. */
import { fileURLToPath } from "node:url";
import { Random, ungroup } from "unbin";
import { range } from "../../lib/kernels/rows.ts";
import { type BenchCase, bestOf } from "../harness/mod.ts";

function inCheckout(path: string): string {
  return fileURLToPath(new URL(`../../${path}`, import.meta.url));
}

async function command(): Promise<void> {
  const args = [
    "task",
    "--quiet",
    "--config",
    inCheckout("deno.json"),
    "unbin",
    "ungroup",
    inCheckout("data/example_ages.csv"),
  ];
  const { success, stderr } = await new Deno.Command(Deno.execPath(), { args }).output();
  if (!success) throw new Error(new TextDecoder().decode(stderr));
}

export default {
  title: "Ungrouping one table",
  memoryLimitMb: 250,
  async run() {
    const random = new Random(1);
    const from = range(140).map((i) => 10 * i);
    const table = {
      from,
      to: from.map((x) => x + 10),
      values: from.map((x) => random.poisson(500 + 100 * Math.sin(x / 50))),
    };
    return [
      { what: "140 simulated bins into 1,400 cells", ours: (await bestOf(1, () => ungroup(table, { step: 1 }))).ms },
      { what: "The whole command on the example's ages", ours: (await bestOf(5, command)).ms, target: { atMost: 200 } },
    ];
  },
} satisfies BenchCase;
