// Apart from files.ts, so that a page loads this only with its code for files.
import type { FileInfo } from "./files.ts";

export const SALT_LENGTH = 12;
const DIGEST_LENGTH = 24;

/**
 * A file's id is a random salt, and a digest of that with its owner and its content. So nobody can take over an
 * id or put other bytes under it, even where the server has forgotten the file.
 */
export function fileIdOf(
  salt: string,
  user: string,
  { size, type, hash }: Omit<FileInfo, "id">,
  sha256: (text: string) => string,
): string {
  return salt + sha256(JSON.stringify([salt, user, size, type, hash])).slice(0, DIGEST_LENGTH);
}
