import * as messages from "../shared/messages.ts";
import * as exported from "./client.ts";

Object.assign(window, exported, messages);
