import assert from "node:assert/strict";
import { readTable } from "unbin";
import { readRecords } from "../../../lib/io/records/private_sheet.ts";
import { publicColumn } from "../../../lib/io/records/public_column.ts";
import { file, refuses } from "../support.ts";

const ages = async (source, options = {}) => [
  ...(await readTable(typeof source === "string" ? file(source) : source, { strict: true, ...options })).numbers("age"),
];

Deno.test("private rows are read in the layouts that programs write", async () => {
  const layouts = [
    '"pay"\t"age" ¶ "1"\t900\t34 ¶ "2"\t800\t51',
    "age\tpay ¶ Ann\t34\t900 ¶ Bob\t51\t800",
    '"age" "pay" ¶ "1" 34 900 ¶ "2" 51 800',
    "age,pay ¶ 1,34,900 ¶ 2,51,800",
    '"","age" ¶ "1",34 ¶ "2",51',
    '"age" ¶ "1" 34 ¶ "2" 51',
    "pay,age ¶ 900,34, ¶ 800,51,",
    "pay,age,note ¶ 900,34 ¶ 800,51,tall, thin",
    'a,age,b ¶ "x,34,y" ¶ 6",51,"z"',
    "¶ Age (years) ¶ 34 ¶ 51",
    "[age],[pay] ¶ 34,1 ¶ 51,1",
    "id,age_years ¶ 1,34 ¶ 2,51",
    "sep=: ¶ id:age ¶ 1:34 ¶ 2:51",
    '[{"Age":34},{"age":"51","Age":7}]',
    '{"age":34} ¶ {"AGE":51}',
    '{"result":{"records":[{"age":34},{"age":51}]}}',
    '{"age":[34,51]}',
    '// Ages ¶ [{"age":34},{"age":51}]',
    { age: Float64Array.of(34, 51), pay: [1, 2] },
    [["age"], [34], [51]],
  ];
  for (const layout of layouts) assert.deepEqual(await ages(layout), [34, 51], JSON.stringify(layout));
  assert.deepEqual(await ages("age,name ¶ a,34,Ann ¶ b,51,", { rowNames: true }), [34, 51]);
  assert.deepEqual(await ages("age,pay ¶ 34,900,5", { rowNames: false }), [34]);
  assert.deepEqual(await ages("pay age ¶ 900 34 ¶ 800", { separator: "space" }), [34, NaN]);
});

Deno.test("true and false are 1 and 0, as R, Python, databases and spreadsheets write them", async () => {
  const pairs = "TRUE FALSE True False T F t f yes no WAHR FALSCH".split(" ");
  assert.deepEqual(await ages(["age", ...pairs].join("¶")), pairs.map((_, i) => 1 - i % 2));
  assert.deepEqual(await ages('[{"age":true},{"age":false},{"age":"NA"}]'), [1, 0, NaN]);
});

Deno.test("part of a header that may be wrongly split does not pass for a column", async () => {
  const headers = ["age weight", "age:weight", "age_weight", "id,age;weight", "id,age weight", "id,wage"];
  for (const header of headers) await refuses(() => ages(`${header} ¶ 1`), /no column named "age"/);
  await refuses(() => ages("age;weight ¶ 1;2", { separator: "," }), /give `separator`/);
  assert.deepEqual(await ages('[{"age":34},{"age_at_death":80},{"wage":900}]'), [34, NaN, NaN]);
});

Deno.test("a damaged JSON list is refused without a word of it, and a damaged line spoils only itself", async () => {
  for (const text of ['[ ¶ {"age":secret}, ¶ {"age":2} ¶ ]', '[{"age":secret}, ¶ {"age":2} ¶ ]']) {
    await refuses(() => ages(text), /^(?!.*secret).*not valid JSON/);
  }
  for (const first of ['{"age":', '{"age":1,', '{"age":[']) {
    assert.deepEqual(await ages(`${first} ¶ {"age":2}`), [NaN, 2]);
  }
  assert.deepEqual(await ages(`[{"age":${"[".repeat(1e5)}${"]".repeat(1e5)}},{"age":2}]`), [NaN, 2]);
});

Deno.test("no line that has slipped shows a private value as the public column", async () => {
  const published = async (text) => [...publicColumn(await readRecords(file(text), {}), { column: "age" }).values];
  const slipped = ["9000", "9000,9000,9000", '"9000",9000,9000', "9000,9000,", ",9000,9000,9000"];
  for (const line of slipped) {
    assert.deepEqual(await published(`age,pay ¶ 34,9000 ¶ 51,9000 ¶ ${line}`), [34, 51, NaN], line);
    assert.deepEqual(await published(`pay,age ¶ 9000,34 ¶ 9000,51 ¶ ${line}`), [34, 51, NaN], line);
    await refuses(() => published(`pay,age ¶ ${line} ¶ ${line}`), /^(?!.*9000).*`rowNames`/);
  }
  assert.deepEqual(await published("age,pay ¶ 34,1 ¶ 51,1 ¶ 40,9,000 ¶ 45"), [34, 51, 40, 45]);
  assert.deepEqual(await published('[["pay","age"],[9000,34],[1,9000,51]]'), [34, NaN]);
});
