/** The `unbin` command as `deno task unbin` runs it. A task's permissions cannot depend on its arguments. */

// Only `bin` talks to a server.
if (Deno.args[0] !== "bin") Deno.permissions.revokeSync({ name: "net" });

try {
  await import("../lib/cli/main.ts");
} catch (error) {
  if (!(error instanceof Deno.errors.NotCapable)) throw error;
  console.error(
    `Deno refused: ${error.message}.\nGive - for standard input, or an ordinary file. ` +
      'For a device or a network share, run "deno run -A --no-lock lib/cli/main.ts" in place of "deno task unbin".',
  );
  Deno.exitCode = 2;
}
