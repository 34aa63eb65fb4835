// What is listed in fixtures/api.txt is kept for good. Add a line for each new name, and never remove one.
import { Command } from "commander";
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import * as unbin from "unbin";
import { fixture } from "./support.ts";

const root = new URL("../", import.meta.url), read = (url) => readFileSync(url, "utf8");

/** Each name that a module exports, values and types alike, with the file that declares it. */
function exportsOf(url) {
  return [...read(url).matchAll(/^export (?:type )?(\*|\{[^}]*\}) from "([^"]+)";/gm)].flatMap(([, names, path]) => {
    const source = new URL(path, url), deeper = exportsOf(source);
    if (names === "*") return deeper;
    return names.slice(1, -1).split(",").map((name) => name.replace("type ", "").trim()).filter(Boolean)
      .map((name) => deeper.find(([other]) => other === name) ?? [name, source]);
  });
}

/** The public members of a class or interface, read from its formatted source. */
function membersOf(name, source) {
  const [body = ""] =
    new RegExp(`^export (?:abstract )?(?:class|interface) ${name}\\b[^]*?^}`, "m").exec(read(source)) ?? [];
  const visible = body.replace(/\/\*\*(?:(?!\*\/)[^])*@internal[^]*?\*\/\s+.*/g, "");
  const members = [...visible.matchAll(/^ {2}(?:(?:readonly|abstract|override|async|static|get) )*(\w+)[?(:<]/gm)].map((
    [, member],
  ) => member);
  const [parameters = ""] = /constructor\([^]*?\) \{/.exec(body) ?? [];
  members.push(
    ...[...parameters.matchAll(/(?<!private |@internal \*\/ )readonly (\w+)\??:/g)].map(([, member]) => member),
  );
  // The results of the recipes take some of their members from a base that is not exported.
  const inherited = / extends Recovered /.test(body) ? membersOf("Recovered", new URL("lib/gp/readout.ts", root)) : [];
  return members.filter((member) => member !== "constructor").map((member) => `${name}.${member}`)
    .concat(inherited.map((member) => member.replace("Recovered", name)));
}

async function flags() {
  const program = new Command("unbin"), folder = new URL("lib/cli/commands/", root);
  for (const file of readdirSync(folder).filter((file) => !file.includes("_"))) {
    for (const [name, add] of Object.entries(await import(new URL(file, folder)))) {
      if (name.startsWith("add")) add(program);
    }
  }
  const list = (
    command,
    path,
  ) => [
    ...command.options.map(({ long }) => `${path} ${long}`),
    ...command.commands.flatMap((sub) => list(sub, `${path} ${sub.name()}`)),
  ];
  return list(program, "unbin");
}

Deno.test("the exports, their members, the flags and the tasks are the pinned ones", async () => {
  const names = exportsOf(new URL("lib/mod.ts", root)),
    tasks = Object.keys(JSON.parse(read(new URL("deno.json", root))).tasks);
  for (const name of Object.keys(unbin)) assert.ok(names.some(([found]) => found === name), name);
  const lines = [
    ...names.flatMap(([name, source]) => [name, ...membersOf(name, source)]),
    ...await flags(),
    ...tasks.map((task) => `deno task ${task}`),
  ];
  const found = [...new Set(lines)].sort(), pinned = fixture("api.txt").trim().split("\n");
  assert.deepEqual(pinned.filter((line) => !found.includes(line)), [], "These were released, and must stay.");
  const added = found.filter((line) => !pinned.includes(line));
  assert.ok(added.length === 0, `Pin these in test/fixtures/api.txt, or make them internal:\n${added.join("\n")}\n`);
});

Deno.test("the API page names every function and class", () => {
  const page = read(new URL("docs/api.md", root));
  assert.deepEqual(Object.keys(unbin).filter((name) => !page.includes(`\`${name}\``)), []);
});
