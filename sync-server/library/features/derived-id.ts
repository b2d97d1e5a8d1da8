import { createHash } from "node:crypto";

/**
 * An id for something that the server works out. The same facts give the same id, so a command
 * that names it still finds it when phones resend their work after a restore.
 */
export function derivedId(...facts: string[]): string {
  return createHash("sha256").update(JSON.stringify(facts)).digest("base64url").slice(0, 16);
}
