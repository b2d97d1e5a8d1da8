import { createClient } from "../../../web/bus/client/index.ts";
import * as messages from "../apps/photos.ts";
import { userId } from "./contestant.ts";
import { firstValue } from "./first-value.ts";
import { enterUploader } from "./uploader.ts";

const client = createClient({ messages });

enterUploader({
  async connect() {
    await client.setUser(userId());
    await firstValue(client.status, ({ connection, host }) => connection === "online" && host === "worker");
  },
  async upload(files) {
    const photos = await Promise.all(files.map((file) => client.attach(file)));
    await client.send(messages.AddPhotos({ photos }));
    await firstValue(client.status, ({ waiting, filesWaiting }) => waiting + filesWaiting === 0);
  },
  write: async () => (await client.send(messages.AddCaption("The north valve"))).outcome,
});
