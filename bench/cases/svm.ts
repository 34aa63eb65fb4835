import { classifier, eq, Random } from "unbin";
import { loadData } from "../../data/mod.ts";
import { labelledPixels, pick, standardiser } from "../../experiments/cloud_detection/pixels.ts";
import { agree, type BenchCase, bestOf, type Row } from "../harness/mod.ts";
import { libsvm } from "./_libsvm.ts";

const PIXELS = 10_000, RUNS = 3;
/** C and gamma: near LIBSVM's defaults, a narrow kernel, and a weak penalty, which takes many more steps. */
const SETTINGS = [[1, 0.5], [1, 8], [100, 0.5]];

export default {
  title: "Support vector machine",
  async run(): Promise<Row[]> {
    const { value, simulated } = await loadData("polar-clouds"), scene = labelledPixels(value.scenes[1]);
    const chosen = pick(scene, new Random(0).permutation(scene.y.length, PIXELS)), rows = standardiser(chosen)(chosen);
    const probes = rows.x.map((axis) => axis.slice(0, 200)), results: Row[] = [];
    for (const [cost, gamma] of SETTINGS) {
      const options = { kernel: eq({ lengthscale: Math.sqrt(0.5 / gamma) }), lambda: 0.5 / cost };
      const ours = await bestOf(RUNS, () => classifier(rows, options));
      // Both stop at a tolerance of 0.001, and both may cache 300 MB of the kernel.
      const peers = [];
      for (let run = 0; run < RUNS; run++) peers.push(await libsvm(rows, ["-c", cost, "-g", gamma, "-m", 300]));
      const [peer] = peers;
      results.push({
        what: `Training on 10,000 ${simulated ? "simulated" : "MISR"} pixels, C = ${cost}, gamma = ${gamma}`,
        ours: ours.ms,
        peer: peer
          ? { name: "LIBSVM", figure: Math.min(...peers.map((run) => run!.ms)) }
          : { name: "LIBSVM", skipped: "svm-train is not installed (Debian: libsvm-tools)" },
        target: { withinTimes: 2 },
        agreement: peer && agree(ours.result.score(probes), peer.score(probes), { relative: 0.01 }),
      });
    }
    return results;
  },
} satisfies BenchCase;
