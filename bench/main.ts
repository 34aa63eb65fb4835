import { main } from "./harness/command.ts";

Deno.exitCode = await main(Deno.args, new URL("./cases/", import.meta.url));
