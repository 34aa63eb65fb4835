import assert from "node:assert/strict";
import { join } from "node:path";
import { NOTEBOOKS, relayCommand } from "../../lib/notebook/kernel_spec.ts";
import { runScript, scratch } from "./helpers.ts";

Deno.test("without Jupyter, lab says how to install it", async () => {
  using empty = scratch();
  const { code, stderr } = await runScript("lib/notebook/lab.ts", [], { PATH: empty.path });
  assert.equal(code, 2);
  assert.match(stderr, /^Jupyter was not found[^]*pip install --user jupyterlab/);
});

Deno.test("lab prefers JupyterLab, and gives it the arguments and a kernel that needs no PATH", {
  ignore: Deno.build.os === "windows",
}, async () => {
  using bin = scratch();
  for (const name of ["jupyter-lab", "jupyter-notebook"]) {
    const script =
      `#!/bin/sh\n[ "$1" = --version ] && exit\nprintf '%s\\n' ${name} "$PWD" "$JUPYTER_DATA_DIR" "$@"\nexit 7`;
    Deno.writeTextFileSync(join(bin.path, name), script, { mode: 0o755 });
  }
  const { code, stdout } = await runScript("lib/notebook/lab.ts", ["--port", "a b"], { PATH: bin.path });
  const [program, folder, data, ...args] = stdout.trim().split("\n");
  assert.deepEqual([code, program, folder, args], [7, "jupyter-lab", Deno.realPathSync(NOTEBOOKS), ["--port", "a b"]]);
  assert.equal(data, join(NOTEBOOKS, "..", ".cache", "jupyter", "data"));
  const { argv } = JSON.parse(Deno.readTextFileSync(join(data, "kernels", "deno", "kernel.json")));
  assert.deepEqual(argv, relayCommand("{connection_file}"));
  assert.equal(argv[0], Deno.execPath());
});
