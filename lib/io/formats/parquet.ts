/** Parquet files, read a column at a time so that the schema settles the columns and their order. */
import type { SchemaTree } from "hyparquet";
import type { Cell } from "../../base/tabular.ts";
import { checkCells, type Grid, toCell, utcText } from "./grid.ts";

/** A column of a Parquet file. The fields of a struct are columns named "struct.field". */
export interface ParquetColumn {
  name: string;
  values: unknown[];
}

/** A file's columns, and what its footer says of it by key. */
export interface ParquetTable {
  length: number;
  columns: ParquetColumn[];
  metadata: Map<string, string | undefined>;
}

/** Types that hyparquet cannot decode. Each value reads as the type's name, so only a use of the column fails. */
const UNDECODED = ["INTERVAL", "BSON"];

function undecodedType({ element, children }: SchemaTree): string | undefined {
  return UNDECODED.find((type) => type === element.converted_type) ?? children.map(undecodedType).find(Boolean);
}

function flattened(node: SchemaTree, values: unknown[]): ParquetColumn[] {
  const { converted_type, logical_type, repetition_type } = node.element;
  const isStruct = node.children.length > 0 && !converted_type && !logical_type && repetition_type !== "REPEATED";
  if (!isStruct) return [{ name: node.path.join("."), values }];
  return node.children.flatMap((child) =>
    flattened(child, values.map((struct) => (struct as Record<string, unknown> | null)?.[child.element.name]))
  );
}

/** Every column of a file. Times are ISO text, whatever the machine's time zone, and geometry stays as its bytes. */
export async function parquetTable(bytes: Uint8Array, name: string): Promise<ParquetTable> {
  const { parquetMetadata, parquetRead, parquetSchema } = await import("hyparquet");
  const { compressors } = await import("hyparquet-compressors");
  const file = new Uint8Array(bytes).buffer;
  const footer = parquetMetadata(file);
  const length = Number(footer.num_rows);
  checkCells(length * (footer.schema.length - 1), name);
  const parsers = { geometryFromBytes: (wkb: Uint8Array) => wkb, geographyFromBytes: (wkb: Uint8Array) => wkb };
  const columns: ParquetColumn[] = [];
  for (const node of parquetSchema(footer).children) {
    const undecoded = undecodedType(node);
    if (undecoded) {
      columns.push({ name: node.element.name, values: new Array(length).fill(`[${undecoded.toLowerCase()}]`) });
      continue;
    }
    let values: unknown[] = [];
    const onComplete = (rows: unknown[][]): void => void (values = rows.map(([value]) => value));
    await parquetRead({ file, metadata: footer, compressors, parsers, columns: [node.element.name], onComplete });
    for (const column of flattened(node, values)) {
      columns.push({ ...column, values: column.values.map((value) => value instanceof Date ? utcText(value) : value) });
    }
  }
  return { length, columns, metadata: new Map(footer.key_value_metadata?.map(({ key, value }) => [key, value])) };
}

/** The cells of a Parquet file. */
export async function readParquet(bytes: Uint8Array, name: string): Promise<Grid> {
  const { length, columns } = await parquetTable(bytes, name);
  const rows = Array.from({ length }, (_, i): Cell[] => columns.map(({ values }) => toCell(values[i])));
  return {
    name,
    names: columns.map((column) => String(toCell(column.name) ?? "")),
    rows,
    lines: rows.map((_, i) => i + 1),
    notes: [`Read ${name} as Parquet.`],
  };
}
