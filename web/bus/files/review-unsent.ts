// An unsent file follows its batches. Nothing in the outbox has to tell it of them: the uploader looks.
import { dropUnsentFile } from "../storage/files.ts";
import { fits } from "../storage/fits.ts";
import type { UnsentFile } from "../storage/format.ts";
import { type Account, readState } from "../storage/state.ts";
import { changeUnsentFile } from "./change-unsent.ts";
import type { FileContext } from "./context.ts";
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
      const first = STANDINGS.find((one) => found.includes(one)) ?? "given up";
      // A refused retry has no bytes to keep where they were gone already, and the server may have them to show.
      const standing = first === "listed" && file.stored < file.size ? "given up" : first;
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
    else if (standing === "delivered") await finishUpload(context, account, file);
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
