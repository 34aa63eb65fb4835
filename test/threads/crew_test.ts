import assert from "node:assert/strict";

async function run(flags, threads) {
  const { success, stdout, stderr } = await new Deno.Command(Deno.execPath(), {
    args: ["run", "--no-prompt", ...flags, import.meta.resolve("./crew_program.ts")],
    env: { UNBIN_THREADS: String(threads), NO_COLOR: "1" },
  }).output();
  assert.ok(success, new TextDecoder().decode(stderr));
  return new TextDecoder().decode(stdout);
}

Deno.test("a program with a crew ends by itself, with the digits of one that has no permission at all", async () => {
  const [shared, alone] = await Promise.all([run(["--allow-read", "--allow-env=UNBIN_THREADS"], 3), run([], 1)]);
  assert.match(alone, /^(-?\d+\.\d+\s){3}$/);
  assert.equal(shared, alone);
});
