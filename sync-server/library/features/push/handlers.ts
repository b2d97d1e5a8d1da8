import { LinkPushDevice } from "../../../../shared/library/push.ts";
import type { Handler } from "../../../bus/index.ts";
import { consume, type LibraryApp, perform } from "../app.ts";
import { PushToDevice } from "./push-queue.ts";
import type { PushService } from "./push-service.ts";
import { linkDevice } from "./subscriptions.ts";

/** Without a service, nothing is posted. */
export function pushHandlers(service: PushService | undefined): Handler<LibraryApp>[] {
  return [
    consume(LinkPushDevice, ({ id }, context) => linkDevice(context, context.user.id, id, context.client)),
    perform(PushToDevice, ({ turn }) => service?.deliver(turn)),
  ];
}
