/** One way to get files to a server. */
export interface Uploader {
  /** Resolves once it is ready, as it would be while its user picks the files. */
  connect(): Promise<unknown>;
  /** Resolves once the server has confirmed every file. */
  upload(files: File[]): Promise<unknown>;
  /** Makes a small write, and resolves once the server has confirmed it. */
  write(): Promise<unknown>;
}

declare global {
  var uploader: Uploader;
}

export function enterUploader(contestant: Uploader): void {
  document.body.append(Object.assign(document.createElement("input"), { type: "file", multiple: true }));
  // The arena waits for `driver`.
  Object.assign(globalThis, { uploader: contestant, driver: Promise.resolve() });
}
