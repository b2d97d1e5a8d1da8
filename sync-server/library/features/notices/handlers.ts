import { DismissNotice, MyNotices } from "../../../../shared/library/notices.ts";
import { answer, consume } from "../app.ts";

export const noticeHandlers = [
  consume(DismissNotice, ({ id }, { session, user }) => session.notices.dismiss(user.id, id)),
  answer(MyNotices, (_input, { session, user }) => session.notices.list(user.id)),
];
