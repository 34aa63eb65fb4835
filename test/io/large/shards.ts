// Starts ClickHouse servers on loopback, each with free ports and a folder of its own.
import { join } from "node:path";

export const USER = "analyst", PASSWORD = "pässword with spaces";

function freePorts(count) {
  const listeners = Array.from({ length: count }, () => Deno.listen({ hostname: "127.0.0.1", port: 0 }));
  const ports = listeners.map(({ addr }) => addr.port);
  listeners.forEach((listener) => listener.close());
  return ports;
}

const account = (name, password, profile) =>
  `<${name}><password>${password}</password><networks><ip>127.0.0.1</ip></networks>
  <profile>${profile}</profile><quota>default</quota></${name}>`;

const USERS = `<yandex>
  <profiles><default><max_threads>2</max_threads></default><reader><readonly>1</readonly></reader>
  <lenient><skip_unavailable_shards>1</skip_unavailable_shards></lenient></profiles>
  <users>${account("default", "", "default")}${account(USER, PASSWORD, "reader")}
  ${account("lenient", "", "lenient")}</users>
  <quotas><default/></quotas>
</yandex>`;

const configuration = (folder, { http, tcp }, all) =>
  `<yandex>
  <logger><level>warning</level><log>${folder}/log</log></logger>
  <listen_host>127.0.0.1</listen_host><http_port>${http}</http_port><tcp_port>${tcp}</tcp_port>
  <path>${folder}/</path><tmp_path>${folder}/tmp/</tmp_path><users_config>users.xml</users_config>
  <mark_cache_size>5368709120</mark_cache_size><default_profile>default</default_profile>
  <remote_servers><pair>${
    all.map(({ tcp }) => `<shard><replica><host>127.0.0.1</host><port>${tcp}</port></replica></shard>`).join("")
  }</pair></remote_servers>
</yandex>`;

async function start(folder, ports, all) {
  await Deno.mkdir(folder);
  await Deno.writeTextFile(join(folder, "users.xml"), USERS);
  await Deno.writeTextFile(join(folder, "config.xml"), configuration(folder, ports, all));
  const program = await Deno.stat("/usr/sbin/clickhouse-server").then(
    () => "/usr/sbin/clickhouse-server",
    () => "clickhouse-server",
  );
  const args = [`--config-file=${join(folder, "config.xml")}`];
  const child = new Deno.Command(program, { args, cwd: folder, stdout: "null", stderr: "null" }).spawn();
  const url = `http://127.0.0.1:${ports.http}`;
  let running = true;
  const ended = child.status.then(() => running = false);
  return {
    url,
    async sql(body) {
      const response = await fetch(url, { method: "POST", body }), text = await response.text();
      if (!response.ok) throw new Error(text);
      return text;
    },
    async ready() {
      for (let tries = 0; running && tries < 600; tries++) {
        if (await this.sql("SELECT 1").catch(() => false)) return;
        await new Promise((resolve) => setTimeout(resolve, 100));
      }
      throw new Error(`ClickHouse did not start: ${await Deno.readTextFile(join(folder, "log")).catch(String)}`);
    },
    stop() {
      if (running) child.kill("SIGKILL");
      return ended;
    },
  };
}

/** Runs `work(shards, folder)` with a cluster of two shards named "pair", and always stops them and removes the folder. */
export async function withShards(work) {
  const folder = await Deno.makeTempDir({ prefix: "unbin-shards-" }), shards = [];
  const [a, b, c, d] = freePorts(4), ports = [{ http: a, tcp: b }, { http: c, tcp: d }];
  const clear = async () => {
    await Promise.all(shards.map((shard) => shard.stop()));
    await Deno.remove(folder, { recursive: true });
  };
  const interrupted = () => clear().finally(() => Deno.exit(130)), signals = ["SIGINT", "SIGTERM"];
  for (const signal of signals) Deno.addSignalListener(signal, interrupted);
  try {
    for (const [k, own] of ports.entries()) shards.push(await start(join(folder, `shard${k}`), own, ports));
    await Promise.all(shards.map((shard) => shard.ready()));
    return await work(shards, folder);
  } finally {
    for (const signal of signals) Deno.removeSignalListener(signal, interrupted);
    await clear();
  }
}
