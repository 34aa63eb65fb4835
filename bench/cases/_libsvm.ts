/** Runs LIBSVM's `svm-train`, for the benchmark and for the tests' fixture. */
import { join } from "node:path";

/** A model that LIBSVM trained with the kernel exp(−gamma r²). */
export interface LibsvmModel {
  /** The time of the whole program, which includes reading the rows. */
  ms: number;
  supportVectors: number;
  /** The decision value at each row, above zero for the label 1. */
  score(x: readonly ArrayLike<number>[]): number[];
}

function parseModel(text: string, ms: number): LibsvmModel {
  const [head, body] = text.split("\nSV\n");
  const field = (name: string): number => Number(head.match(new RegExp(`^${name} (\\S+)`, "m"))![1]);
  const vectors = body.trim().split("\n").map((line) => line.trim().split(" ").map((item) => +item.split(":").at(-1)!));
  const gamma = field("gamma"), rho = field("rho"), sign = field("label") === 1 ? 1 : -1;
  const decide = (point: number[]): number =>
    vectors.reduce((total, [weight, ...vector]) => {
      return total + weight * Math.exp(-gamma * vector.reduce((square, u, k) => square + (u - point[k]) ** 2, 0));
    }, -rho);
  return {
    ms,
    supportVectors: vectors.length,
    score: (x) => Array.from(x[0], (_, i) => sign * decide(x.map((axis) => axis[i]))),
  };
}

/** Trains on rows labelled 0 and 1. Gives undefined if `svm-train` is not installed. */
export async function libsvm(
  { x, y }: { x: readonly ArrayLike<number>[]; y: ArrayLike<number> },
  flags: readonly (string | number)[],
): Promise<LibsvmModel | undefined> {
  const folder = await Deno.makeTempDir(), data = join(folder, "rows"), model = join(folder, "model");
  try {
    const lines = Array.from(y, (label, i) => `${label} ${x.map((axis, k) => `${k + 1}:${axis[i]}`).join(" ")}\n`);
    await Deno.writeTextFile(data, lines.join(""));
    const command = new Deno.Command("svm-train", { args: ["-q", ...flags.map(String), data, model] });
    const began = performance.now();
    let output: Deno.CommandOutput;
    try {
      output = await command.output();
    } catch (error) {
      if (error instanceof Deno.errors.NotFound) return undefined;
      throw error;
    }
    const ms = performance.now() - began;
    if (!output.success) throw new Error(`svm-train failed: ${new TextDecoder().decode(output.stderr)}`);
    return parseModel(await Deno.readTextFile(model), ms);
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
}
