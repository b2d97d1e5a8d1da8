// Runs one SQL statement. Like a cron job or an admin tool, it does not tell the bus.
import { openSqlite } from "alexandria-bus/server";
import { sql } from "kysely";

const db = openSqlite("inspections.sqlite");
try {
  const { rows, numAffectedRows } = await sql.raw(process.argv[2] ?? "select * from findings").execute(db);
  if (numAffectedRows === undefined) console.table(rows);
  else console.log(`Rows changed: ${numAffectedRows}`);
} catch (error) {
  console.error(String(error));
  process.exitCode = 1;
}
await db.destroy();
