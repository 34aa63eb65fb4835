import { interval, Random, total } from "unbin";
import type { BenchCase } from "../harness/mod.ts";
import { besideBaseline, simulate } from "./_fitting.ts";

export default {
  title: "Fit simulated intervals",
  async run() {
    const random = new Random(1), starts = Array.from({ length: 200 }, () => random.uniform(0, 100)), rows = [];
    const layouts = [
      { what: "200 side by side", regions: starts.map((_, i) => interval(i / 2, (i + 1) / 2)), timesFaster: 1 },
      {
        what: "200 that overlap",
        regions: starts.map((start) => interval(start, start + random.uniform(0.5, 4))),
        timesFaster: 2,
      },
    ];
    for (const { what, regions, timesFaster } of layouts) {
      const totals = regions.map(total), values = simulate(totals, { lengthscale: [4], sd: 0.2, random });
      const measure = await besideBaseline(totals, values, 5);
      rows.push({ what, ...await measure(), target: { timesFaster } });
    }
    return rows;
  },
} satisfies BenchCase;
