import { main } from "../../../bench/harness/command.ts";

Deno.exitCode = await main(Deno.args, new URL("./", import.meta.url));
