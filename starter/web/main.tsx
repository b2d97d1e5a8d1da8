import { createClient } from "alexandria-bus/client";
import { BusProvider } from "alexandria-bus/react";
import { createRoot } from "react-dom/client";
import * as messages from "../shared/messages.ts";
import { App } from "./app.tsx";

const client = createClient({ messages });

if (import.meta.env.DEV) {
  import("alexandria-bus/inspector").then(({ mountInspector }) => mountInspector(client));
}

createRoot(document.getElementById("app") as HTMLElement).render(
  <BusProvider client={client}>
    <App />
  </BusProvider>,
);
