import { FileSpreadsheet } from "lucide-react";
import { type ReactElement, useState } from "react";
import { IMPORT_LIMITS } from "../../../../shared/library/import/options.ts";

/** The input covers the whole box, so that a file can be dropped anywhere on it. */
export function FileDrop({ onFile }: { onFile(file: File): void }): ReactElement {
  const [over, setOver] = useState(false);
  return (
    <div className="empty file-drop" data-over={over || undefined}>
      <span className="empty-icon">
        <FileSpreadsheet />
      </span>
      <p className="empty-title">Bring your list of books</p>
      <p className="empty-text" id="import-formats">
        A spreadsheet (.xlsx, CSV or TSV) with a column of titles, or an export from Goodreads, LibraryThing,
        Calibre or StoryGraph, up to {IMPORT_LIMITS.fileBytes / 2 ** 20} MB. You see a preview first.
      </p>
      <label className="button primary" htmlFor="import-file">
        Choose a file
      </label>
      <input
        id="import-file"
        type="file"
        aria-describedby="import-formats"
        onDragEnter={() => setOver(true)}
        onDragLeave={() => setOver(false)}
        onChange={({ target }) => target.files?.[0] && onFile(target.files[0])}
      />
    </div>
  );
}
