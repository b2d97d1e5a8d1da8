import { createClient, type SyncStatus } from "../../../web/bus/client/index.ts";
import * as messages from "../apps/photos.ts";
import { userId } from "./contestant.ts";
import { enterUploader } from "./uploader.ts";

const client = createClient({ messages });

function untilStatus(holds: (status: SyncStatus) => boolean): Promise<void> {
  return new Promise((resolve) => {
    const check = (): void => {
      if (!holds(client.status.get())) return;
      stop();
      resolve();
    };
    const stop = client.status.subscribe(check);
    check();
  });
}

enterUploader({
  async connect() {
    await client.setUser(userId());
    await untilStatus(({ connection, host }) => connection === "online" && host === "worker");
  },
  async upload(files) {
    const photos = await Promise.all(files.map((file) => client.attach(file)));
    await client.send(messages.AddPhotos({ photos }));
    await untilStatus(({ waiting, filesWaiting }) => waiting + filesWaiting === 0);
  },
  write: async () => (await client.send(messages.AddCaption("The north valve"))).outcome,
});
