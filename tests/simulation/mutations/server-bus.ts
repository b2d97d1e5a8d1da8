// Bugs to plant in sync-server/bus. Each edit replaces the first occurrence of a text in the file.
export const SERVER_BUS_MUTATIONS = [
  {
    name: "no receipt check",
    file: "sync-server/bus/commands/commit-batches.ts",
    edits: [
      ["if (earlier) {", "if (earlier && false) {"],
      [".values(some).execute()", ".values(some).onConflict((row) => row.doNothing()).execute()"],
    ],
  },
  {
    name: "the server takes the user from the cookie alone",
    app: "album",
    file: "sync-server/bus/http/routes.ts",
    edits: [
      ["user.id !== body.user", "false"],
      ["clients.claim(body.client, user,", "clients.claim(body.client, { id: body.user },"],
    ],
  },
  {
    name: "a rejected batch keeps its writes",
    file: "sync-server/bus/runtime/run-unit.ts",
    edits: [["executeQuery(ROLL_BACK)", "executeQuery(SAVEPOINT)"]],
  },
  {
    name: "a restore goes unnoticed",
    file: "sync-server/bus/commands/detect-restore.ts",
    edits: [["return previous.sequence > receipts.purgedUpTo;", "return false;"]],
  },
  {
    name: "a second retry of one batch runs too",
    file: "sync-server/bus/commands/settle-batch.ts",
    edits: [["earlier.code === REPLACED.code", "false"]],
  },
  {
    name: "a saga's timeouts outlive it",
    file: "sync-server/bus/runtime/sagas.ts",
    edits: [["await unit.cancelTimeouts(id);", ""]],
  },
  {
    name: "a bad row fails its whole page",
    file: "sync-server/bus/collections/load-rows.ts",
    edits: [["const key = attempt(() => collection.keyOf(row));", "throw taken.error;"]],
  },
  {
    name: "a bad answer fails its whole request",
    file: "sync-server/bus/queries/respond.ts",
    edits: [['if (dialect.faultOf(error) === "unavailable") throw error;', "throw error;"]],
  },
  {
    name: "work that kills the server is never given up",
    file: "sync-server/bus/runtime/crash-guard.ts",
    edits: [["!suspect?.diedAlone ||", "true ||"]],
  },
  {
    name: "suspects run together, and share the blame",
    file: "sync-server/bus/commands/receive-batches.ts",
    edits: [["if (firstSuspect >= 0)", "if (false)"]],
  },
  {
    name: "a reply that is cut skips the rest of its events",
    file: "sync-server/bus/streams/events-after.ts",
    edits: [["{ events, reached };", "{ events, reached: head };"]],
  },
];
