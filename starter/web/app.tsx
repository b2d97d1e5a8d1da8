import { useClient, useSyncStatus } from "alexandria-bus/react";
import type { ReactNode } from "react";
import { FindingList } from "./finding-list.tsx";
import { Problems } from "./problems.tsx";
import { ReportForm } from "./report-form.tsx";
import { Team } from "./team.tsx";

export function App(): ReactNode {
  const client = useClient();
  const { user, connection, waiting, filesWaiting = 0, syncError } = useSyncStatus();
  const unsaved = waiting > 0 ? `${waiting} waiting` : filesWaiting > 0 && "photos waiting";

  async function signIn(form: FormData): Promise<void> {
    const name = String(form.get("name")).trim();
    document.cookie = `name=${encodeURIComponent(name)}; max-age=31536000; samesite=strict`;
    await client.setUser(name);
  }

  if (user === undefined) return null;
  return (
    <>
      <h1>Site inspections</h1>
      {user === null || connection === "signed-out" ? (
        <form action={signIn}>
          <input
            name="name"
            aria-label="Your name"
            placeholder="Your name"
            required
            pattern=".*\S.*"
            maxLength={40}
          />
          <button type="submit">Sign in</button>
        </form>
      ) : (
        <>
          <p role="status">
            {user} · {connection} · {unsaved || "all saved"}
          </p>
          {syncError && <p role="alert">{syncError.reason}</p>}
          <Team user={user} />
          <ReportForm />
          <Problems />
          <FindingList />
        </>
      )}
    </>
  );
}
