import { collection, command, predictRow } from "alexandria-bus/messages";
import * as v from "valibot";

/** Everyone starts in the first. */
export const TEAMS = ["North", "South"] as const;

const Id = v.pipe(v.string(), v.nonEmpty(), v.maxLength(40));
const Text = v.pipe(v.string(), v.trim(), v.nonEmpty("Write a few words first."), v.maxLength(200));
const Team = v.picklist(TEAMS);

export const Findings = collection("Findings", {
  row: v.object({
    id: v.string(),
    number: v.nullable(v.number()),
    text: v.string(),
    photo: v.nullable(v.string()),
    owner: v.nullable(v.string()),
  }),
  key: ({ id }) => id,
});

export const Members = collection("Members", {
  row: v.object({ id: v.string(), team: v.string() }),
  key: ({ id }) => id,
});

export const ReportFinding = command("ReportFinding", {
  input: v.object({ id: Id, text: Text, photo: v.optional(v.string()) }),
  result: v.object({ number: v.number() }),
  files: ({ photo }) => [photo],
  creates: ({ id }) => [`finding/${id}`],
  affects: ({ id, text, photo = null }) => [
    predictRow(Findings, id, () => ({ id, number: null, text, photo, owner: null })),
  ],
});

export const ClaimFinding = command("ClaimFinding", {
  input: v.object({ id: Id }),
  needs: ({ id }) => [`finding/${id}`],
  affects: ({ id }, { user }) => [
    predictRow(Findings, id, (finding) => finding && { ...finding, owner: finding.owner ?? user }),
  ],
});

export const JoinTeam = command("JoinTeam", {
  input: v.object({ team: Team }),
  affects: ({ team }, { user }) => [predictRow(Members, user, () => ({ id: user, team }))],
});
