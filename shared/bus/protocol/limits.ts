/** The limits that both sides know. A later release may raise one, and never lowers it. */
export const LIMITS = {
  requestBytes: 1_048_576,
  batchBytes: 262_144,
  queryBytes: 2048,
  depth: 32,
  batchesPerRequest: 1000,
  commandsPerBatch: 100,
  /** What a batch's commands create and need, together. */
  namesPerBatch: 1000,
  /** Of all of a batch's results, as JSON. */
  resultBytes: 16_384,
  filesPerBatch: 100,
  filesPerRequest: 200,
  queriesPerRequest: 200,
  topicsPerPoll: 100,
  nameLength: 200,
  holdMs: 25_000,
  scopesPerUser: 2000,
  scopesPerRow: 100,
  /** Of one scoped collection. A row counts once for each of the user's scopes that it is in. */
  rowsPerDevice: 500_000,
} as const;

/** The largest file, unless the server has a `maxBytes` of its own. */
export const DEFAULT_MAX_FILE_BYTES = 25_000_000;

/** How many of a client's latest receipts a snapshot names. */
export const RECENT_RECEIPTS = 8;

/** How long a client keeps accepted batches, to resend after the server is restored. */
export const HISTORY_MS = 30 * 86_400_000;
