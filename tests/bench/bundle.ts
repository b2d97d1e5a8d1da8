import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build, type Rolldown } from "vite";

/** The minified files that an app's production build would make. `entry` is relative to this folder. */
export async function bundleFiles(
  entry: string,
  output: Rolldown.OutputOptions,
  external: string[] = [],
): Promise<Rolldown.OutputChunk[]> {
  const built = await build({
    configFile: false,
    logLevel: "error",
    root: fileURLToPath(new URL(".", import.meta.url)),
    define: { "process.env.NODE_ENV": '"production"', global: "globalThis" },
    build: {
      write: false,
      modulePreload: false,
      rolldownOptions: {
        input: fileURLToPath(new URL(entry, import.meta.url)),
        external,
        preserveEntrySignatures: "allow-extension",
        output,
      },
    },
  });
  return (built as Rolldown.RolldownOutput).output.filter((file) => file.type === "chunk");
}

/** The same as one file. */
export async function bundle(entry: string, format: "es" | "iife" = "es"): Promise<string> {
  const [only] = await bundleFiles(entry, { format, codeSplitting: false });
  return only.code;
}

/** Compiles a server to plain JavaScript, as users run it: a TypeScript loader adds time and memory of its own. */
export async function compileServer(name: string): Promise<string> {
  const root = fileURLToPath(new URL(".", import.meta.url));
  const outDir = join(root, "../../dist/.bench");
  await build({
    configFile: false,
    logLevel: "error",
    root,
    ssr: { external: true },
    build: { ssr: `servers/${name}.ts`, target: "node20", outDir, emptyOutDir: false },
  });
  return join(outDir, `${name}.js`);
}
