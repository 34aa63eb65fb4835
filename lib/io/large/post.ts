/** An HTTP POST that waits as long as the server works, and follows no redirect. */
import { text } from "node:stream/consumers";

/** An answer whose headers have come. */
export interface Reply {
  status: number;
  text(): Promise<string>;
}

/** How long a connection is silent before TCP probes it, which also stops a firewall from forgetting it. */
const KEEP_ALIVE_MS = 60_000;

/**
 * Node's `fetch` gives up on headers after 300 s and has no option to wait, so there its `http` module is used. Deno's
 * `fetch` has no such limit, and unlike its `http` module it honours HTTP_PROXY.
 */
export async function post(
  url: URL,
  body: string,
  { headers, signal }: { headers: Record<string, string>; signal?: AbortSignal },
): Promise<Reply> {
  if ("Deno" in globalThis) return await fetch(url, { method: "POST", body, headers, redirect: "manual", signal });
  const { request } = url.protocol === "https:" ? await import("node:https") : await import("node:http");
  return await new Promise((resolve, reject) => {
    const sent = request(url, { method: "POST", headers, signal }, (response) => {
      resolve({ status: response.statusCode!, text: () => text(response) });
    });
    sent.setSocketKeepAlive(true, KEEP_ALIVE_MS);
    sent.on("error", reject).end(body);
  });
}
