// An app with one back end, which leaves `joinClients` out of its build.
export { createClient } from "../../../web/bus/client/index.ts";
export * from "../../../web/bus/react/index.ts";
