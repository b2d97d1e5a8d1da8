import { type Member, MyAccount } from "../../../shared/library/members.ts";
import { can, type Permission } from "../../../shared/library/permissions.ts";
import { LibrarySettings, type Settings } from "../../../shared/library/settings.ts";
import { useQuery } from "../../bus/react/index.ts";

/** The signed-in member, once the device has heard of them. */
export function useAccount(): Pick<Member, "id" | "name" | "email" | "card" | "role"> | undefined {
  return useQuery(MyAccount()).data;
}

/** Whether to offer something. It is the server that decides. */
export function useCan(permission: Permission): boolean {
  return can(useAccount()?.role, permission);
}

export function useSettings(): Settings | undefined {
  return useQuery(LibrarySettings()).data;
}
