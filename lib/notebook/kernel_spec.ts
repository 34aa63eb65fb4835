import { fileURLToPath } from "node:url";

/** The checkout, with a separator at its end. */
export const ROOT: string = fileURLToPath(new URL("../../", import.meta.url));

/** Where the project's notebooks are. */
export const NOTEBOOKS: string = fileURLToPath(new URL("../../notebooks", import.meta.url));

/** How a notebook names its kernel. It is Deno's own name, so a kernel installed by Deno opens it too. */
export const KERNELSPEC = { display_name: "Deno", language: "typescript", name: "deno" } as const;

/** The command that starts a kernel. It names this very binary, since one run by npx is not on Jupyter's PATH. */
export function kernelCommand(connectionFile: string): string[] {
  return [Deno.execPath(), "jupyter", "--kernel", "--conn", connectionFile];
}

/** The command that Jupyter runs, which starts a kernel behind the relay. The relay needs no configuration or package. */
export function relayCommand(connectionFile: string): string[] {
  const relay = fileURLToPath(new URL("./relay.ts", import.meta.url));
  return [Deno.execPath(), "run", "-A", "--no-config", relay, connectionFile];
}
