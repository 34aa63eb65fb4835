import { agree, type BenchCase, bestOf, python } from "../harness/mod.ts";
import { SAME_LIKELIHOOD } from "./_fitting.ts";

const LEGS = [[0, 8], [2.5, 3.5], [4, 6], [7, 8]], METRES = [33.47, 3.49, 9.56, 8.27];

function deno(...args: string[]): Promise<Deno.CommandOutput> {
  return new Deno.Command(Deno.execPath(), { args, stderr: "inherit" }).output();
}

export default {
  title: "Start-up",
  async run() {
    const ours = await bestOf(
      10,
      () => deno("run", "-A", import.meta.resolve("./_robot.ts"), JSON.stringify([LEGS, METRES])),
    );
    const input = { low: LEGS.map(([s]) => [s]), high: LEGS.map(([, t]) => [t]), values: METRES, runs: 1 };
    const script = new URL("./_baseline.py", import.meta.url);
    const { output, skipped } = await python<{ ms: number; importMs: number; likelihood: number }>(script, input, {
      needs: ["scipy"],
    });
    const likelihood = Number.parseFloat(new TextDecoder().decode(ours.result.stdout));
    return [{
      what: "Start Deno, import the library and fit the robot",
      ours: ours.ms,
      peer: { name: "SciPy baseline, with its imports", figure: output && output.importMs + output.ms, skipped },
      target: { atMost: 200 },
      agreement: output && agree(likelihood, output.likelihood, SAME_LIKELIHOOD),
    }, { what: "Of which Deno alone", ours: (await bestOf(10, () => deno("eval", "0"))).ms }];
  },
} satisfies BenchCase;
