// Bugs in results, followers and files, on either side. Only the album can catch them.
export const FILE_AND_FOLLOWER_MUTATIONS = [
  {
    name: "results are not kept with the receipt",
    file: "sync-server/bus/commands/receipts.ts",
    edits: [[" && !outcome.results", ""]],
  },
  {
    name: "results are not stored on the device",
    file: "web/bus/outbox/outcomes.ts",
    edits: [["return { ...batch, acceptance: outcome };", "return batch;"]],
  },
  {
    name: "results skip a command that declares none",
    file: "sync-server/bus/commands/results.ts",
    edits: [["this.#values.push(null);", ""]],
  },
  {
    name: "a follower of a failed batch runs",
    file: "sync-server/bus/commands/followers.ts",
    edits: [['outcome?.status === "accepted"', 'outcome?.status !== "rejected"']],
  },
  {
    name: "a follower runs once its cause has left the outbox",
    file: "web/bus/outbox/outcomes.ts",
    edits: [["!isAccepted && isNewRefusal", "false"]],
  },
  {
    name: "a follower is bound by a dismissed refusal",
    file: "web/bus/outbox/problems.ts",
    edits: [["one.upTo ??= lastSequence", "one.upTo = undefined"]],
  },
  {
    name: "a follower is listed apart from its cause",
    file: "web/bus/client/group-followers.ts",
    edits: [["outcome.cause ?? problem.record.id", "problem.record.id"]],
  },
  {
    name: "a retry sends followers in reverse",
    file: "web/bus/hosting/store-handover.ts",
    edits: [["action.followers.entries()", "action.followers.toReversed().entries()"]],
  },
  {
    name: "a file is served without mayRead",
    file: "sync-server/bus/files/file-states.ts",
    edits: [["!(await runtime.mayRead(reader.user, id))", "false"]],
  },
  {
    name: "a file's download starts each chunk at the first byte",
    file: "sync-server/bus/http/file-endpoints.ts",
    edits: [["readBytes(db, id, offset,", "readBytes(db, id, 0,"]],
  },
  {
    name: "a sign-out forgets an unsent file",
    file: "web/bus/outbox/switch-user.ts",
    edits: [[" || hasFiles", ""]],
  },
  {
    name: "a cached file is not checked after a revocation",
    file: "web/bus/files/file-cache.ts",
    edits: [["file.accessRevision !== account.accessRevision ||", ""]],
  },
  {
    name: "a dismissed file stays on the device",
    file: "web/bus/files/review-unsent.ts",
    edits: [["dropUnsentFile(writer, file);", ";"]],
  },
  {
    name: "a lost file is not reported",
    file: "web/bus/files/end-upload.ts",
    edits: [['updateListing(losing, { ...batch, outcome: LOST }, "list");', ""]],
  },
  {
    name: "a message does not wait for its file",
    file: "sync-server/bus/runtime/unit-of-work.ts",
    edits: [["{ ...row, due_at: END_OF_TIME }", "row"]],
  },
  {
    name: "a dropped file counts against the quota",
    file: "sync-server/bus/storage/file-records.ts",
    edits: [["user_id !== null) await countUsage(", "false) await countUsage("]],
  },
  {
    name: "the status leaves out a file that is under way",
    file: "web/bus/client/client-files.ts",
    edits: [["batches.length > 0 && !paused", "batches.length > 0 && !paused && !uploaded"]],
  },
];
