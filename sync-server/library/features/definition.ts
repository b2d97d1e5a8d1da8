import * as messages from "../../../shared/library/messages.ts";
import type { ServerOptions } from "../../bus/index.ts";
import { authorize } from "./access.ts";
import type { LibraryApp } from "./app.ts";
import { availabilityHandlers } from "./availability/handlers.ts";
import { LinesMoved } from "./availability/waiting-line.ts";
import { coverFiles } from "./catalogue/cover-files.ts";
import { catalogueHandlers } from "./catalogue/handlers.ts";
import { conflictHandlers } from "./conflicts/handlers.ts";
import { copyHandlers } from "./copies/handlers.ts";
import { type EmailService, emailHandlers } from "./email/handlers.ts";
import { SendNextEmail } from "./email/outbox.ts";
import { holdHandlers } from "./holds/handlers.ts";
import * as holdMessages from "./holds/hold-messages.ts";
import { loanHandlers } from "./loans/handlers.ts";
import { RemindOfLoan } from "./loans/reminders.ts";
import { type LookupService, lookupHandlers } from "./lookup/handlers.ts";
import { LookUpNext } from "./lookup/lookup-queue.ts";
import { RecheckAccess } from "./members/access-changes.ts";
import { memberHandlers } from "./members/handlers.ts";
import { noticeHandlers } from "./notices/handlers.ts";
import { planHandlers } from "./plans/handlers.ts";
import { pushHandlers } from "./push/handlers.ts";
import { PushToDevice } from "./push/push-queue.ts";
import type { PushService } from "./push/push-service.ts";
import { queueHandlers } from "./queue/handlers.ts";
import { recommendationHandlers } from "./recommendations/handlers.ts";
import { reportHandlers } from "./reports/handlers.ts";
import { searchHandlers } from "./search/handlers.ts";
import { Session } from "./session.ts";
import { settingsHandlers } from "./settings/handlers.ts";
import { stocktakeHandlers } from "./stocktake/handlers.ts";
import { ClearShelfScans } from "./stocktake/stocktake-store.ts";
import { subscriptionHandlers } from "./subscription/handlers.ts";

type LibraryDefinition = Pick<
  ServerOptions<LibraryApp>,
  "messages" | "handlers" | "authorize" | "session" | "files"
>;

/** The library reaches no other site but through these. */
interface OutsideServices {
  lookup?: LookupService;
  push?: PushService;
  email?: EmailService;
}

/** The library, as the bus runs it. With a database and a way to sign in, it makes a server. */
export function defineLibrary({ lookup, push, email }: OutsideServices = {}): LibraryDefinition {
  return {
    messages: {
      ...messages,
      ...holdMessages,
      RemindOfLoan,
      RecheckAccess,
      LookUpNext,
      LinesMoved,
      ClearShelfScans,
      PushToDevice,
      SendNextEmail,
    },
    handlers: [
      availabilityHandlers,
      catalogueHandlers,
      conflictHandlers,
      copyHandlers,
      emailHandlers(email),
      holdHandlers,
      loanHandlers,
      lookupHandlers(lookup),
      memberHandlers,
      noticeHandlers,
      planHandlers,
      pushHandlers(push),
      queueHandlers,
      recommendationHandlers,
      reportHandlers,
      searchHandlers,
      settingsHandlers,
      stocktakeHandlers,
      subscriptionHandlers,
    ],
    authorize,
    files: coverFiles,
    session: { open: (context) => new Session(context), save: (session) => session.save() },
  };
}

/** The library with no way to reach another site. */
export const libraryDefinition: LibraryDefinition = defineLibrary();
