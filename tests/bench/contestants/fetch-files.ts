import { enterUploader } from "./uploader.ts";

async function post(path: string, body: BodyInit): Promise<void> {
  const response = await fetch(path, { method: "POST", body });
  if (!response.ok) throw new Error(`${path} answered ${response.status}`);
}

/** With `#in-turn`, a file starts only when the one before it is confirmed. */
enterUploader({
  connect: () => fetch("/ping"),
  async upload(files) {
    if (location.hash === "#in-turn") for (const file of files) await post("/plain/photos", file);
    else await Promise.all(files.map((file) => post("/plain/photos", file)));
  },
  write: () => post("/plain/captions", "The north valve"),
});
