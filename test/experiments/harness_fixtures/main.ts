import { main } from "../../../experiments/harness/command.ts";

Deno.exitCode = await main(Deno.args, new URL("./", import.meta.url).href);
