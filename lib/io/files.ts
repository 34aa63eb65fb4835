import type { Stats } from "node:fs";
import { chmod, chown, mkdir, open, rename, rm, stat, writeFile } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { InputError } from "../base/errors.ts";

const REMEDIES: Record<string, string> = {
  ENOENT: "there is no such file or folder. Check the name, and the folder that you are in",
  EISDIR: "it is a folder. Name a file",
  ENOTDIR: "a part of its path is a file, not a folder. Check the path",
  EEXIST: "a part of its path is a file, not a folder. Check the path",
  EACCES: "permission was denied. Choose another place, or change its permissions",
  EPERM: "permission was denied. Close any program that has it open, or choose another place",
  EBUSY: "another program has it open. Close that program",
  EROFS: "the disk is read-only. Choose another place",
  ENOSPC: "the disk is full. Free some space, or choose another place",
};

/** Turns a failure of the file system that the user can mend into an `InputError`. Other errors pass through. */
export function fileError(error: unknown, verb: "read" | "write", path: string): unknown {
  const remedy = REMEDIES[(error as { code?: string })?.code ?? ""];
  return remedy ? new InputError(`Cannot ${verb} ${path}: ${remedy}.`, { cause: error }) : error;
}

/** A hidden name beside a file, under which it is written until it is whole. */
function draftOf(path: string): string {
  return join(dirname(path), `.${basename(path)}.${crypto.randomUUID()}.tmp`);
}

/**
 * Refuses a place that `writeAtomically` could not write to. It writes an empty draft there, since Deno's `access` asks
 * for the user's id, which takes a permission of its own.
 */
export async function checkWritable(path: string): Promise<void> {
  const draft = draftOf(path);
  try {
    await mkdir(dirname(path), { recursive: true });
    await writeFile(draft, "");
    await rm(draft);
  } catch (error) {
    throw fileError(error, "write", path);
  }
  if ((await stat(path).catch(() => undefined))?.isDirectory()) throw fileError({ code: "EISDIR" }, "write", path);
}

const OWNER_ONLY = 0o600;
const PERMISSION_BITS = 0o777;

/** Copies a file's group, owner and mode, as far as the user may and the disk can: only root may give a file away. */
async function copyPermissions({ uid, gid, mode }: Stats, path: string): Promise<void> {
  const ignore = (): void => {};
  await chown(path, (await stat(path)).uid, gid).catch(ignore);
  await chmod(path, mode & PERMISSION_BITS).catch(ignore);
  await chown(path, uid, gid).catch(ignore);
}

/** What systems answer that cannot sync a folder, as Windows and some network disks cannot. */
const NO_FOLDER_SYNC = ["EISDIR", "EPERM", "EACCES", "EINVAL", "ENOTSUP"];

/** Puts a folder's names on the disk. Until then a power cut can undo a rename. */
async function syncFolder(path: string): Promise<void> {
  try {
    const folder = await open(path, "r");
    await folder.sync().finally(() => folder.close());
  } catch (error) {
    if (!NO_FOLDER_SYNC.includes((error as { code?: string })?.code ?? "")) throw error;
  }
}

/**
 * Writes a file whole or not at all, and makes its folder if need be. A file that is replaced keeps its permissions.
 * With `durable`, the file and its name are on the disk when this returns.
 */
export async function writeAtomically(
  path: string,
  content: string | Uint8Array,
  { durable = false }: { durable?: boolean } = {},
): Promise<void> {
  const draft = draftOf(path);
  try {
    await mkdir(dirname(path), { recursive: true });
    const old = await stat(path).catch(() => undefined);
    // The draft is never open to more people than the file was.
    const file = await open(draft, "wx", old && OWNER_ONLY);
    try {
      await file.writeFile(content);
      if (old) await copyPermissions(old, draft);
      if (durable) await file.sync();
    } finally {
      await file.close();
    }
    await rename(draft, path);
    if (durable) await syncFolder(dirname(path));
  } catch (error) {
    await rm(draft, { force: true }).catch(() => {});
    throw fileError(error, "write", path);
  }
}
