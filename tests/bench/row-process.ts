// Runs one row for main.ts, and sends it the result.
import { rowsOf } from "./rows.ts";

/** Several times what the longest row takes on a slow machine. */
const LIMIT_MINUTES = 10;

const [id, options] = process.argv.slice(2);

// A contestant that never shows an edit would be waited for without end.
setTimeout(() => {
  console.error(`${id} did not end in ${LIMIT_MINUTES} minutes.`);
  process.exit(1);
}, LIMIT_MINUTES * 60_000);
process.on("disconnect", () => process.exit(1));

const found = await rowsOf(JSON.parse(options))[id].run();
process.send?.(found, () => process.exit(0));
