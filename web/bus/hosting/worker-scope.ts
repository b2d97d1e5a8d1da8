import type { WorkerMessage } from "./message-format.ts";

interface ExtendableEvent {
  /** Keeps the worker running until `work` ends. */
  waitUntil(work: Promise<unknown>): void;
}

export interface WorkerRegistration extends ServiceWorkerRegistration {
  /** Only Chromium has Background Sync. */
  sync?: { register(tag: string): Promise<void> };
}

/** The part of a service worker's global scope that is used. The DOM's types and a worker's cannot both be loaded. */
export interface WorkerScope {
  registration: WorkerRegistration;
  addEventListener(
    type: "message",
    listener: (event: ExtendableEvent & { data?: WorkerMessage; ports?: MessagePort[] }) => void,
  ): void;
  addEventListener(type: "sync", listener: (event: ExtendableEvent & { tag: string }) => void): void;
}
