import { type Client, createClient } from "../../../web/bus/client/index.ts";
import * as messages from "../apps/job-messages.ts";
import { userId } from "./contestant.ts";

export const client: Client = createClient({ messages });

export const signIn = (): Promise<void> => client.setUser(userId());
