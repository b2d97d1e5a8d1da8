import "./shell-worker.ts";
import { Queue } from "workbox-background-sync";

// The page says when to replay, so that a sync event does not start the clock early.
const queue = new Queue("notes", { onSync: () => {} });

function handle({ note, count }: { note?: unknown; count?: boolean }): Promise<unknown> {
  if (count) return queue.size();
  if (!note) return queue.replayRequests();
  return queue.pushRequest({
    request: new Request("/plain/notes", { method: "POST", body: JSON.stringify(note) }),
  });
}

self.addEventListener("message", (event) =>
  event.waitUntil(handle(event.data).then((answer) => event.ports[0].postMessage(answer))),
);
