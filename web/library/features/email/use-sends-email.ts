import { MyEmailReminders } from "../../../../shared/library/email.ts";
import { useQuery } from "../../../bus/react/index.ts";

/** Whether the library sends email, as far as this device has heard. */
export function useSendsEmail(): boolean {
  return useQuery(MyEmailReminders()).data?.librarySendsEmail ?? false;
}
