import type { BusOptions, Library } from "../host/open-library.ts";
import { type Flags, readLibraryConfig } from "./config.ts";

/** Opens the library that the flags and settings name, runs `use`, and closes it. */
export async function withLibrary<T>(
  flags: Flags,
  use: (library: Library) => Promise<T>,
  bus?: BusOptions,
): Promise<T> {
  const config = readLibraryConfig(flags);
  // Loaded late, so that `--help` and a wrong setting answer at once.
  const { openLibrary } = await import("../host/open-library.ts");
  const library = await openLibrary(config, bus);
  try {
    return await use(library);
  } finally {
    await library.close();
  }
}
