import assert from "node:assert/strict";
import { notebookScreen, progressOn, streamScreen } from "../../lib/display/progress.ts";

/** Reports 1,000 steps for each duration, on a clock that is made up. */
function work(screen, ...durations) {
  let time = 0;
  const onProgress = progressOn(screen, "Fitting a rather long label", () => time);
  for (const duration of durations) {
    for (let done = 0; done <= 1000; done++, time += duration / 1000) onProgress(done, 1000);
  }
}

function written(stream, duration) {
  const writes = [];
  work(streamScreen({ ...stream, write: (text) => writes.push(text) }), duration);
  return writes;
}

Deno.test("quick work shows nothing", () => {
  assert.deepEqual([written({ isTTY: true }, 450), written({}, 450)], [[], []]);
});

Deno.test("a terminal gets one line that fits, redrawn at most ten times a second", () => {
  const writes = written({ isTTY: true, columns: 40 }, 3000);
  assert.ok(writes.length > 10 && writes.length <= 30);
  assert.ok(writes.every((text) => text.startsWith("\r") && text.indexOf("\x1b") <= 40));
  assert.deepEqual(writes.filter((text) => text.includes("\n")), [writes.at(-1)]);
  assert.match(writes.at(-1), /█ 100%/);
});

Deno.test("a log gets a few plain lines, however slow the work", () => {
  const ends = written({}, 3_600_000).map((line) => line.split(": ")[1]);
  assert.deepEqual(ends, ["0%\n", "25%\n", "50%\n", "75%\n", "done\n"]);
});

Deno.test("a notebook gets one output for each piece of work, updated until it is full", () => {
  const outputs = new Map();
  const broadcast = (type, { data, transient: { display_id } }) => {
    assert.equal(type, outputs.has(display_id) ? "update_display_data" : "display_data");
    outputs.set(display_id, data["text/plain"]);
  };
  work(notebookScreen({ broadcast }), 2000, 100, 2000);
  assert.deepEqual([...outputs.values()].map((text) => text.slice(-6)), ["█ 100%", "█ 100%"]);
});
