// What a tab needs to attach and show files. It is a file of its own in an app's build: see client-files.ts.
import { InvalidMessage } from "../../../shared/bus/errors.ts";
import { describeBytes } from "../../../shared/bus/messages/describe-bytes.ts";
import { DEFAULT_MAX_FILE_BYTES } from "../../../shared/bus/protocol/limits.ts";
import type { Random } from "../../../shared/bus/random.ts";
import { type Attachment, describeBlob, storeAttachment, unstoreAttachments } from "../files/attachment.ts";
import { createUpdater } from "../storage/updates.ts";
import { createFileView, type FileSources, type FileView } from "./file-view.ts";
import type { StoreFollower } from "./store-follower.ts";
import type { ViewContext } from "./view.ts";

export interface FileSupportOptions extends Omit<FileSources, "attachment"> {
  context: ViewContext;
  follower: StoreFollower;
  random: Random;
  isWatched(key: string): boolean;
}

/** The attached files of one batch. */
export interface Enclosure {
  /** Stores their bytes. */
  store(): Promise<void>;
  /** Call it when the send has ended, however it ended. */
  end(send: { wasStored: boolean }): Promise<void>;
}

export interface FileSupport {
  attach(blob: Blob, user: string): Promise<string>;
  /** Gives `undefined` unless this user has attached the file in this tab, and no stored batch names it yet. */
  attached(id: string, user: string): Attachment | undefined;
  enclose(attachments: Attachment[]): Enclosure;
  follow(id: string): FileView;
}

export function createFileSupport({
  context,
  follower,
  random,
  isWatched,
  ...sources
}: FileSupportOptions): FileSupport {
  const { clock, sizes, log, signals } = context;
  const { store } = sources;
  const attachments = new Map<string, Attachment>();
  /** The ids in each send that is under way. */
  const sending = new Set<string[]>();
  // The handover that follows these writes tells the tabs.
  const update = createUpdater({ store, random, sizes, log, isWatched, announce() {} });

  // A sign-out lets go of them. An eviction, after which the same user is signed in again, does not.
  const signedIn = signals.live(() => ({ hasStore: !!follower.state, user: follower.state?.account?.user }));
  signedIn.subscribe(() => {
    const { hasStore, user } = signedIn.get();
    for (const [id, attachment] of attachments)
      if (hasStore && attachment.user !== user) attachments.delete(id);
  });

  function attached(id: string, user: string | undefined): Attachment | undefined {
    const attachment = attachments.get(id);
    return attachment?.user === user ? attachment : undefined;
  }

  async function unstoreUnlessShared(ids: string[]): Promise<void> {
    const inOtherSends = [...sending].flat();
    try {
      await unstoreAttachments(
        store,
        ids.filter((id) => !inOtherSends.includes(id)),
      );
    } catch (error) {
      log("The engine will drop what a failed send stored.", error);
    }
  }

  return {
    attached,
    async attach(blob, user) {
      if (!(blob instanceof Blob)) throw new InvalidMessage("attach takes a Blob or a File.");
      const most = follower.state?.maxFileBytes ?? DEFAULT_MAX_FILE_BYTES;
      if (blob.size > most) throw new InvalidMessage(`A file may have at most ${describeBytes(most)}.`);
      const attachment = await describeBlob(blob, user, random, sizes);
      attachments.set(attachment.info.id, attachment);
      return attachment.info.id;
    },
    enclose(enclosed) {
      const ids = enclosed.map(({ info }) => info.id);
      sending.add(ids);
      return {
        async store() {
          for (const attachment of enclosed) await storeAttachment(update, attachment, sizes, clock.now());
        },
        async end({ wasStored }) {
          sending.delete(ids);
          if (!wasStored) return unstoreUnlessShared(ids);
          await follower.refresh();
          for (const id of ids) attachments.delete(id);
          signals.changed();
        },
      };
    },
    follow: (id) =>
      createFileView(
        id,
        { ...sources, attachment: () => attached(id, follower.state?.account?.user) },
        context,
      ),
  };
}
