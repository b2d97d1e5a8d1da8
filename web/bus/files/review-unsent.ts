// An unsent file follows its batches. Nothing in the outbox has to tell it of them: the uploader looks.
import { dropUnsentFile, writeUnsentFile } from "../storage/files.ts";
import type { UnsentFile } from "../storage/format.ts";
import { fileKey } from "../storage/keys.ts";
import { type Account, readState } from "../storage/state.ts";
import { fits } from "../storage/store.ts";
import { type FileContext, writeFiles } from "./context.ts";
import { finishUpload } from "./end-upload.ts";
import { STANDINGS, type Standing, standingOf } from "./standing.ts";

/** After this long, the tab that was storing a file's bytes is taken to have closed. */
const STORING_MS = 3_600_000;

export interface Review {
  account: Account;
  /** Whether the client has any unsent file. */
  hasAny: boolean;
  /** Those that the server should want, oldest first. */
  accepted: UnsentFile[];
  /** Those whose batches have no stored outcome yet. */
  waiting: UnsentFile[];
}

/** Changes some fields of a file, unless it has gone or another batch has named it since `seen` was read. */
export function changeUnsentFile(
  context: FileContext,
  account: Account,
  seen: UnsentFile,
  fields: Pick<UnsentFile, "paused" | "unknownSince">,
): Promise<void> {
  return writeFiles(context, account, async (writer) => {
    const file = await writer.get("file unsent", fileKey(seen));
    if (file?.batches.length === seen.batches.length) writeUnsentFile(writer, { ...file, ...fields });
  });
}

/** Lets go of the files that no batch wants any more, and pauses those of refused batches. */
export async function reviewUnsent(context: FileContext): Promise<Review | undefined> {
  const { store, clock, announce } = context;
  const [state, all] = await store.read((reader) =>
    Promise.all([readState(reader), reader.range("file unsent")]),
  );
  if (!state?.account) return undefined;
  const { account: asRead } = state;
  if (!all.some(({ client }) => client === asRead.client))
    return { account: asRead, hasAny: false, accepted: [], waiting: [] };

  const standings = new Map<UnsentFile, Standing>();
  const account = await store.write(async (writer) => {
    standings.clear();
    const account = (await readState(writer))?.account;
    for (const file of await writer.range("file unsent")) {
      const isBeingStored =
        file.batches.length === 0 && Math.abs(clock.now() - (file.storedAt ?? 0)) < STORING_MS;
      if (file.client !== account?.client || isBeingStored) continue;
      const found = await Promise.all(file.batches.map((batch) => standingOf(writer, account, batch)));
      const standing = STANDINGS.find((one) => found.includes(one)) ?? "given up";
      if (standing === "given up") dropUnsentFile(writer, file);
      standings.set(file, standing);
    }
    return account;
  });
  if (!account) return undefined;

  for (const [file, standing] of standings) {
    // An accepted file that the server has not known stays paused until the server awaits it.
    const unknownSince = standing === "accepted" ? file.unknownSince : undefined;
    const paused = standing === "listed" || unknownSince !== undefined ? true : undefined;
    if (standing === "given up") announce({ files: true });
    else if (standing === "served") await finishUpload(context, account, file.id);
    // Where this does not fit, only the count of waiting files is off, and the next review mends it.
    else if (paused !== file.paused)
      await fits(changeUnsentFile(context, account, file, { paused, unknownSince }));
  }
  const firstSequence = ({ batches }: UnsentFile): number => batches[0]?.sequence ?? 0;
  const oldestFirst = [...standings.keys()].sort((a, b) => firstSequence(a) - firstSequence(b));
  const thatAre = (standing: Standing): UnsentFile[] =>
    oldestFirst.filter((file) => standings.get(file) === standing);
  return { account, hasAny: true, accepted: thatAre("accepted"), waiting: thatAre("waiting") };
}
