// JSON that loses nothing. Unlike V8's own format it gives equal values equal text, so it can also be hashed.

import { Buffer } from "node:buffer";
import { InputError } from "../../lib/base/errors.ts";

const TYPED_ARRAYS: Record<string, new (buffer: ArrayBuffer) => ArrayBufferView> = {
  Float64Array,
  Float32Array,
  Int32Array,
  Int16Array,
  Int8Array,
  Uint32Array,
  Uint16Array,
  Uint8Array,
  Uint8ClampedArray,
  BigInt64Array,
  BigUint64Array,
};

/** Whatever JSON lacks, and every array, becomes `[kind, content]`, so nothing else can be mistaken for one. */
function pack(value: unknown): unknown {
  if (value === null || typeof value === "string" || typeof value === "boolean") return value;
  if (value === undefined) return ["undefined"];
  if (Object.is(value, -0)) return ["number", "-0"];
  if (typeof value === "number") return Number.isFinite(value) ? value : ["number", String(value)];
  if (typeof value === "bigint") return ["bigint", String(value)];
  if (Array.isArray(value)) return ["Array", Array.from(value, pack)];
  if (value instanceof Map) return ["Map", pack([...value])];
  if (value instanceof Set) return ["Set", pack([...value])];
  if (value instanceof Date) return ["Date", pack(value.getTime())];
  const kind = Object.prototype.toString.call(value).slice("[object ".length, -1);
  if (ArrayBuffer.isView(value) && kind in TYPED_ARRAYS) {
    return [kind, Buffer.from(value.buffer, value.byteOffset, value.byteLength).toString("base64")];
  }
  if (kind !== "Object") {
    throw new InputError(`Replicates cannot take or return a ${kind}. Use numbers, text, arrays and plain objects.`);
  }
  return Object.fromEntries(Object.entries(value).map(([key, entry]) => [key, pack(entry)]));
}

function unpack(packed: unknown): unknown {
  if (packed === null || typeof packed !== "object") return packed;
  if (!Array.isArray(packed)) {
    return Object.fromEntries(Object.entries(packed).map(([key, entry]) => [key, unpack(entry)]));
  }
  const [kind, content] = packed;
  switch (kind) {
    case "undefined":
      return undefined;
    case "number":
      return Number(content);
    case "bigint":
      return BigInt(content);
    case "Array":
      return content.map(unpack);
    case "Map":
      return new Map(unpack(content) as [unknown, unknown][]);
    case "Set":
      return new Set(unpack(content) as unknown[]);
    case "Date":
      return new Date(unpack(content) as number);
    default:
      return new TYPED_ARRAYS[kind](new Uint8Array(Buffer.from(content, "base64")).buffer);
  }
}

/** Plain data as one line of text. */
export function encode(value: unknown): string {
  return JSON.stringify(pack(value));
}

/** Undoes `encode`. */
export function decode(text: string): unknown {
  return unpack(JSON.parse(text));
}
