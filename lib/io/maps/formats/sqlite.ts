/** SQLite in memory, by sql.js. Node has no SQLite of its own before version 22. */

export type Value = number | string | Uint8Array | null;

export interface Database {
  /** The rows that a query gives, one at a time. */
  rows(sql: string): Generator<Value[]>;
  /** Runs statements that give no rows. */
  run(sql: string): void;
  insert(table: string, rows: Iterable<Value[]>): void;
  /** The database as a file. */
  bytes(): Uint8Array;
}

/** A table's or a column's name in SQL. */
export function quoteName(name: string): string {
  return `"${name.replaceAll('"', '""').replaceAll("\0", "")}"`;
}

/** Runs `work` on the database in a file's bytes, which are never changed, or else on a new one. */
export async function withDatabase<T>(
  file: Uint8Array | undefined,
  work: (database: Database) => T | Promise<T>,
): Promise<T> {
  const { default: load } = await import("sql.js");
  // A plain view, since sql.js copies by `slice`, and that of a Buffer makes no copy.
  const opened = new (await load()).Database(file && new Uint8Array(file.buffer, file.byteOffset, file.length));
  try {
    return await work({
      *rows(sql) {
        const statement = opened.prepare(sql);
        while (statement.step()) yield statement.get();
      },
      run: (sql) => void opened.run(sql),
      insert(table, rows) {
        let statement;
        opened.run("BEGIN");
        for (const row of rows) {
          statement ??= opened.prepare(`INSERT INTO ${quoteName(table)} VALUES (${row.map(() => "?")})`);
          statement.run(row);
        }
        opened.run("COMMIT");
      },
      bytes: () => opened.export(),
    });
  } finally {
    // This frees the statements too.
    opened.close();
  }
}
