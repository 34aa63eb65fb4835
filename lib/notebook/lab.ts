import { InputError } from "../base/errors.ts";
import { startJupyter } from "./jupyter.ts";
import { onStopSignals } from "./signals.ts";

const HELP = `Usage: deno task lab [JUPYTER'S ARGUMENTS...]

Opens JupyterLab, or else Jupyter Notebook, on notebooks/ with the project's Deno kernel.
Every argument goes to Jupyter; --help-all lists them.

Example:
  deno task lab --port 8890 --no-browser`;

async function lab(args: string[]): Promise<number> {
  if (args.includes("--help") || args.includes("-h")) {
    console.log(HELP);
    return 0;
  }
  const jupyter = await startJupyter(args);
  // At a terminal Ctrl-C reaches Jupyter too, which then asks whether to stop, so we must only outlast it.
  using _signals = onStopSignals((signal) => {
    if (signal !== "SIGINT" || !Deno.stdin.isTerminal()) jupyter.kill("SIGTERM");
  });
  return (await jupyter.status).code;
}

Deno.exitCode = await lab(Deno.args).catch((error) => {
  if (!(error instanceof InputError)) throw error;
  console.error(error.message);
  return 2;
});
