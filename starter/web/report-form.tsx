import { useClient, useCommand } from "alexandria-bus/react";
import { type ReactNode, useActionState } from "react";
import { ReportFinding } from "../shared/messages.ts";

export function ReportForm(): ReactNode {
  const client = useClient();
  const report = useCommand(ReportFinding);
  const [error, submit, isStoring] = useActionState(async (_: string, form: FormData) => {
    try {
      const file = form.get("photo") as File;
      const photo = file.size > 0 ? await client.attach(file) : undefined;
      await report.send({ id: crypto.randomUUID(), text: String(form.get("text")), photo });
      return "";
    } catch (error) {
      return (error as Error).message;
    }
  }, "");

  return (
    <form action={submit}>
      <input
        name="text"
        aria-label="Finding"
        placeholder="What did you find?"
        required
        maxLength={200}
        readOnly={isStoring}
      />
      <button type="submit" disabled={isStoring}>
        Report
      </button>
      <label>
        Photo <input name="photo" type="file" accept="image/*" />
      </label>
      <small aria-live="polite">{!error && report.result && `Reported as #${report.result.number}.`}</small>
      {error && <p role="alert">{error}</p>}
    </form>
  );
}
