import { CompiledQuery } from "kysely";

// A savepoint lets one handler's work be undone while the transaction that it shares goes on.
export const SAVEPOINT = CompiledQuery.raw("savepoint bus_unit");
export const RELEASE = CompiledQuery.raw("release savepoint bus_unit");
export const ROLL_BACK = CompiledQuery.raw("rollback to savepoint bus_unit");
export const BEGIN = CompiledQuery.raw("begin");
