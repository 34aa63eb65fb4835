import { ROOT } from "./harness/catalogue.ts";
import { main } from "./harness/command.ts";

Deno.exitCode = await main(Deno.args, ROOT);
