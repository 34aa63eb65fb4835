import { tryOutputs } from "../install/outputs.ts";
import { TASK } from "./support.ts";

// test/install/check.ts tries every format of every flag, from a fresh clone and from the installed package.
Deno.test("every command writes with every output flag, under the task's own permissions", async () => {
  await tryOutputs(TASK, { quick: true });
});
