import { dayAt } from "../../../shared/library/calendar.ts";
import { MyAccount, type OwnAccount } from "../../../shared/library/members.ts";
import { can, type Permission } from "../../../shared/library/permissions.ts";
import { LibrarySettings, type Settings } from "../../../shared/library/settings.ts";
import { useQuery, useSyncStatus } from "../../bus/react/index.ts";
import { useNow } from "../ui/index.ts";

/** The signed-in member, once the device has heard of them. */
export function useAccount(): OwnAccount | undefined {
  return useQuery(MyAccount()).data;
}

/** Whether the device has dropped all that it held, as the server tells an erased member's to. */
export function useIsWiped(): boolean {
  const { data, loading } = useQuery(MyAccount());
  return useSyncStatus().connection === "signed-out" && !loading && !data;
}

/** Whether to offer something. It is the server that decides. */
export function useCan(permission: Permission): boolean {
  return can(useAccount()?.role, permission);
}

export function useSettings(): Settings | undefined {
  return useQuery(LibrarySettings()).data;
}

/** Today, in the library's time zone. */
export function useLibraryDay(): string {
  return dayAt(useNow(), useSettings()?.timeZone ?? "UTC");
}
