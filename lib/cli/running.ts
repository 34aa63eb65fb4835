/** What every command and task does alike. */
import { type Command, CommanderError } from "commander";
import { existsSync, realpathSync } from "node:fs";
import { resolve } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { InputError } from "../base/errors.ts";
import { inFlags, useFlagsOf } from "./option_names.ts";
import { warnOfRepeats } from "./repeated_flags.ts";

/**
 * A path as the user meant it. `deno task` moves to the checkout and leaves the caller's folder in INIT_CWD. Anywhere
 * else that variable was left by some other program.
 */
export function fromCaller(path: string): string {
  const checkout = realpathSync(fileURLToPath(new URL("../..", import.meta.url))), caller = process.env.INIT_CWD;
  return resolve(caller && realpathSync(".") === checkout && existsSync(caller) ? caller : ".", path);
}

/**
 * Parses the arguments and runs the command's own action, and then `action`, which may give the exit code. Input to
 * correct gets its message and code 2.
 */
export async function exitCodeOf(
  command: Command,
  args: readonly string[],
  action?: () => Promise<number>,
): Promise<number> {
  const all = (parent: Command): Command[] => [parent, ...parent.commands.flatMap(all)];
  for (const each of all(command)) warnOfRepeats(each.exitOverride());
  command.hook("preAction", (_, running) => useFlagsOf(running));
  try {
    await command.parseAsync(args, { from: "user" });
    return await action?.() ?? Number(process.exitCode ?? 0);
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode && 2;
    if (!(error instanceof InputError)) throw error;
    console.error(inFlags(error.message));
    return 2;
  }
}
