/** `deno task wasm` compiles kernels.as into binary.ts. With `--check` it only tells whether the two agree. */
import asc from "assemblyscript/asc";
import { Buffer } from "node:buffer";

const source = await Deno.readTextFile(new URL("kernels.as", import.meta.url));
const target = new URL("binary.ts", import.meta.url);

async function compile(enable: string[]): Promise<string> {
  const { error, stderr, binary } = await asc.compileString({ "kernels.ts": source }, {
    optimizeLevel: 3,
    runtime: "stub",
    noAssert: true,
    importMemory: true,
    sharedMemory: true,
    initialMemory: 1,
    maximumMemory: 65536,
    enable: ["threads", ...enable],
  });
  if (error || !binary) throw new Error(`kernels.as does not compile:\n${stderr}`);
  return Buffer.from(binary).toString("base64");
}

const text =
  `// Built from kernels.as by \`deno task wasm\`. As text, it loads with no permission and under any packaging.

/** With fused multiply-add from relaxed SIMD. */
export const RELAXED: string =
  "${await compile(["simd", "relaxed-simd"])}";

/** For engines without relaxed SIMD. */
export const PLAIN: string =
  "${await compile(["simd"])}";
`;

if (!Deno.args.includes("--check")) await Deno.writeTextFile(target, text);
else if (await Deno.readTextFile(target) !== text) {
  console.error("lib/linalg/wasm/binary.ts does not match kernels.as. Run `deno task wasm` and commit the result.");
  Deno.exit(1);
}
