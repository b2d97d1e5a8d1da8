import type { SimulatedTab, SimulationRun } from "./simulation-run.ts";

const bytesOf = async (blob: Blob): Promise<Buffer> => Buffer.from(await blob.arrayBuffer());

/** The files that an app's users have attached in one seed. */
export class AttachedFiles {
  readonly #blobs = new Map<string, Blob>();
  readonly #compared = new Set<string>();

  async attach({ client }: SimulatedTab, blob: Blob): Promise<string> {
    const id = await client.attach(blob);
    this.#blobs.set(id, blob);
    return id;
  }

  /** Has a tab ask for each file, which runs the app's `mayRead`. Gives how many came for the first time. */
  async download(run: SimulationRun, { client }: SimulatedTab): Promise<number> {
    if (this.#blobs.size === 0) return 0;
    const comparedBefore = this.#compared.size;
    const files = [...this.#blobs].map(([id, attached]) => ({ id, attached, live: client.file(id) }));
    for (const { live } of files) live.subscribe(() => {});
    await run.world.settle();
    for (const { id, attached, live } of files) {
      const { blob } = live.get();
      if (!blob) continue;
      if (!(await bytesOf(blob)).equals(await bytesOf(attached)))
        throw new Error(`The file ${id} came back with other bytes than were attached.`);
      this.#compared.add(id);
    }
    return this.#compared.size - comparedBefore;
  }
}
