import { enter } from "./contestant.ts";

enter(async () => {
  const ask = async (message: unknown): Promise<unknown> => {
    const { port1, port2 } = new MessageChannel();
    (await navigator.serviceWorker.ready).active?.postMessage(message, [port2]);
    return new Promise((resolve) => {
      port1.onmessage = ({ data }) => resolve(data);
    });
  };
  return {
    add: (note) => ask({ note }),
    countWaiting: () => ask({ count: true }) as Promise<number>,
    drain: () => ask({}),
  };
});
