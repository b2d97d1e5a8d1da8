import { UsageError } from "../usage-error.ts";

const GRANT =
  "The role must be able to create tables, and must own those that exist. Name their owner in the URL or, in " +
  "a new database, have its owner run this with the role's name: GRANT USAGE, CREATE ON SCHEMA public TO ROLE;";
const READ_ONLY = "This database is read-only. Name the primary, or try again once the failover is over.";

/** By PostgreSQL's error code. A role that may not even use the schema is told that there is none. */
const ADVICE = new Map<unknown, string>([
  ["42501", GRANT],
  ["3F000", GRANT],
  ["25006", READ_ONLY],
]);

/** Says what to do where PostgreSQL has refused something because of how it is set up. */
export function explainRefusal(error: unknown): UsageError | undefined {
  if (!(error instanceof Error && "severity" in error && "code" in error)) return undefined;
  const advice = ADVICE.get(error.code);
  return advice ? new UsageError(`DATABASE_URL: ${error.message}. ${advice}`, { cause: error }) : undefined;
}
