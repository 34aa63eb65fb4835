// A whole program that uses the pool, to be run under different permissions. It must end by itself.

import { parallelMap, threadCount } from "../../lib/threads/pool.ts";
import "./tasks.ts";

const module = import.meta.resolve("./tasks.ts");
const results = await parallelMap({ module, name: "echo" }, [1, 2, 3], { threads: 2 });
console.log(JSON.stringify({ results, threads: threadCount() }));
