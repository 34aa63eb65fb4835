import process from "node:process";
import { isMainThread } from "node:worker_threads";

// It and its twin, citibike, end any worker that runs them. The calling thread waits until one has.
export default {
  title: "Ends its worker",
  question: "Do the others survive?",
  async run() {
    const flag = Deno.env.get("FIXTURE_FLAG");
    if (!isMainThread) {
      Deno.writeTextFileSync(flag, "");
      process.exit(9);
    }
    while (!await Deno.stat(flag).catch(() => false)) await new Promise((resume) => setTimeout(resume, 10));
  },
};
