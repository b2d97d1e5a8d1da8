import { RemoveClosure, SaveClosure, SetWeekdayClosed } from "../../../../shared/library/closed-days.ts";
import { ChangeSettings, LibrarySettings, SETTINGS_TOPIC } from "../../../../shared/library/settings.ts";
import { answer, consume } from "../app.ts";
import { removeClosure, saveClosure, setWeekdayClosed } from "./closed-days.ts";

export const settingsHandlers = [
  consume(ChangeSettings, ({ changes }, { session }) => session.settings.change(changes)),
  consume(SetWeekdayClosed, ({ weekday, closed }, context) => setWeekdayClosed(context, weekday, closed)),
  consume(SaveClosure, (closure, context) => saveClosure(context, closure)),
  consume(RemoveClosure, ({ id }, context) => removeClosure(context, id)),
  answer(LibrarySettings, (_input, { session }) => session.settings.get(), {
    dependsOn: [SETTINGS_TOPIC],
    shared: true,
  }),
];
