import { fileURLToPath } from "node:url";

/** What a peer printed, or why it could not run. */
export type PeerAnswer<T> = { output: T; skipped?: undefined } | { output?: undefined; skipped: string };

/** The system's Python comes first, because the peers are the distribution's builds on its OpenBLAS. */
const INTERPRETERS = ["/usr/bin/python3", "python3", "python"];

async function findPython(needs: readonly string[]): Promise<{ interpreter?: string; reason?: string }> {
  const chosen = Deno.env.get("UNBIN_PYTHON");
  const args = ["-c", `import ${["sys", ...needs].join(", ")}; sys.exit(sys.version_info[0] < 3)`];
  let reason = chosen ? `UNBIN_PYTHON names ${chosen}, which does not run` : "Python 3 is not installed";
  for (const interpreter of chosen ? [chosen] : INTERPRETERS) {
    try {
      if ((await new Deno.Command(interpreter, { args }).output()).success) return { interpreter };
      reason = `no Python 3 here has ${needs.join(", ")}`;
    } catch {
      // There is no such program, so try the next.
    }
  }
  return { reason };
}

/**
 * Runs a Python script that reads JSON from standard input and prints JSON. The script times itself, so that starting
 * Python does not count against it. Typed arrays arrive as lists. It is skipped where no Python has the modules in
 * `needs`; a script that fails, fails the case.
 */
export async function python<T>(
  script: URL,
  input: unknown,
  { needs = ["numpy", "scipy", "sklearn"] }: { needs?: readonly string[] } = {},
): Promise<PeerAnswer<T>> {
  const { interpreter, reason } = await findPython(needs);
  if (!interpreter) return { skipped: reason! };
  const path = fileURLToPath(script);
  const json = JSON.stringify(input ?? null, (_, v) => ArrayBuffer.isView(v) ? Array.from(v as Float64Array) : v);
  const child = new Deno.Command(interpreter, { args: ["-B", path], stdin: "piped", stdout: "piped", stderr: "piped" })
    .spawn();
  // A script that fails early breaks the pipe, and its own message says more than that error would.
  const sending = new Blob([json]).stream().pipeTo(child.stdin).catch(() => {});
  const [{ code, stdout, stderr }] = await Promise.all([child.output(), sending]);
  const [printed, complaint] = [stdout, stderr].map((bytes) => new TextDecoder().decode(bytes).trim());
  if (code !== 0) throw new Error(`${path} ended with code ${code}:\n${complaint}`);
  try {
    return { output: JSON.parse(printed) };
  } catch (cause) {
    throw new Error(`${path} printed something other than JSON: ${printed.slice(0, 200)}`, { cause });
  }
}
