/** The other end of `share`. */
import { parentPort } from "node:worker_threads";
import { type Job, takeTasks } from "./crew.ts";

interface Order {
  module: string;
  name: string;
  sealed: Map<"payload", unknown>;
  seat: number;
  counters: Int32Array;
  count: number;
}

const modules = new Map<string, Record<string, Job<unknown>["prepare"]>>();

parentPort!.on("message", async ({ module, name, sealed, seat, counters, count }: Order) => {
  if (!modules.has(module)) modules.set(module, await import(module));
  let run: ((task: number) => void) | undefined;
  // Prepared on the first task, since an order that arrives late has none left.
  takeTasks(counters, count, (task) => (run ??= modules.get(module)![name](sealed.get("payload"), seat))(task));
});
