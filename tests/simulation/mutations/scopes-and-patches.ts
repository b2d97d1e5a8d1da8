// Bugs in moves, revocation, purging and patches, on either side. Only the board can catch them.
export const SCOPE_AND_PATCH_MUTATIONS = [
  {
    name: "a row that moves is not logged to the scope that it left",
    file: "sync-server/bus/tracking/scope-rows.ts",
    edits: [["[...JSON.parse(before), ...isIn]", "isIn.size ? isIn : JSON.parse(before)"]],
  },
  {
    name: "a row is sent by its logged scopes alone",
    file: "sync-server/bus/collections/page-rows.ts",
    edits: [["!row?.scopes.some((scope) => tags.has(scope))", "!row"]],
  },
  {
    name: "a row that left is named to a device that never had it",
    file: "sync-server/bus/collections/read-page.ts",
    edits: [["?? scope.head.position,", "?? 0,"]],
  },
  {
    name: "a lost scope is not told to the device",
    file: "sync-server/bus/collections/read-page.ts",
    edits: [["hasLostScope || (first && mayHoldRows)", "first && mayHoldRows"]],
  },
  {
    name: "a page is shared by polls with other scopes",
    file: "sync-server/bus/queries/shared-pages.ts",
    edits: [["JSON.stringify([asked.name, lag.scopes]) + encodeProgress(lag.progress)", "asked.name"]],
  },
  {
    name: "a query is not authorized again after a revocation",
    file: "sync-server/bus/queries/snapshot.ts",
    edits: [["access !== asker.access", "false"]],
  },
  {
    name: "a cursor from before a purge goes on",
    file: "sync-server/bus/collections/can-resume.ts",
    edits: [
      ["if (await hasMissedRemovals(db, some))", "if (false)"],
      [
        "!(await areChainsWhole(db, some))",
        "!(await areChainsWhole(db, some)) && !(await hasMissedRemovals(db, some))",
      ],
    ],
  },
  {
    name: "a shared answer outlives a change",
    file: "sync-server/bus/responses/share.ts",
    edits: [["streams.map((stream) => versions.get(stream))", "streams"]],
  },
  {
    name: "a patch is made against another base than it names",
    file: "sync-server/bus/responses/deliver.ts",
    edits: [["diff(base.text, content.text)", "diff(content.text, content.text)"]],
  },
  {
    name: "a removed row stays in the device's older pages",
    file: "web/bus/replica/collection-pages.ts",
    edits: [["await eraseRemovedRows(update.writer, entry.key, firstHeld)", "void 0"]],
  },
  {
    name: "a change shows in one collection before the other",
    file: "web/bus/replica/collection-pages.ts",
    edits: [["if (collections.some(isOnItsWay)) return;", ""]],
  },
  {
    name: "responses off screen are not checked after a revocation",
    file: "web/bus/replica/access.ts",
    edits: [["return (await readAllEntries(writer)).map(({ key }) => key);", "return [];"]],
  },
  {
    name: "an order to wipe is ignored",
    file: "web/bus/sync/wipe.ts",
    edits: [["if (wipe !== undefined) {", "if (false) {"]],
  },
  {
    name: "a patched response is not stored",
    file: "web/bus/replica/query-content.ts",
    edits: [['writer.put("data", key, patched);', ""]],
  },
  {
    name: "the device keeps a lost scope's rows",
    file: "web/bus/replica/compaction.ts",
    edits: [["if (keep) dropLostScopes(", "if (false) dropLostScopes("]],
  },
];
