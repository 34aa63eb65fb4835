import { type Command, CommanderError } from "commander";
import { InputError } from "../../lib/base/errors.ts";

/** Parses the arguments and runs `action`, which gives the exit code. Input to correct gets its message and code 2. */
export async function exitCodeOf(
  command: Command,
  args: readonly string[],
  action: () => Promise<number>,
): Promise<number> {
  try {
    command.exitOverride().parse(args, { from: "user" });
    return await action();
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode && 2;
    if (!(error instanceof InputError)) throw error;
    console.error(error.message);
    return 2;
  }
}
