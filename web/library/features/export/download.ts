/** Long enough for the browser to have started saving. */
const KEEP_DOWNLOAD_MS = 60_000;

function datedName(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1).replace(".", `-${new Date().toLocaleDateString("sv")}.`);
}

/** Gives the reason if it fails, which a plain link would have saved as the file. */
export async function download(path: string, name = datedName(path)): Promise<string | undefined> {
  try {
    const response = await fetch(path);
    if (!response.headers.get("Content-Disposition")?.startsWith("attachment"))
      return (await response.json()).error.reason;
    const link = document.createElement("a");
    link.href = URL.createObjectURL(await response.blob());
    link.download = name;
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), KEEP_DOWNLOAD_MS);
    return undefined;
  } catch {
    return "The library cannot be reached. Try again when you have a connection.";
  }
}
