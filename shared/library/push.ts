import * as v from "valibot";
import { command } from "../bus/index.ts";
import { Id } from "./fields.ts";

/** Ties a subscription to the client that sends this, so that its refused changes are pushed to it alone. */
export const LinkPushDevice = command("LinkPushDevice", { input: v.object({ id: Id }) });
