import type { PushConfig } from "../features/push/push-service.ts";
import { isPublicName, vapidSubject } from "../features/push/vapid.ts";
import type { LibraryConfig } from "../host/open-library.ts";
import { UsageError } from "../usage-error.ts";
import { type Flags, readSetting } from "./config.ts";

function readOrigins(flags: Flags): string[] {
  const given = readSetting(flags, "PUSH_ORIGINS")?.match(/[^\s,]+/g) ?? [];
  return given.map((origin) => {
    const url = URL.canParse(origin) && !origin.includes("*") ? new URL(origin) : undefined;
    if (url && /^https?:$/.test(url.protocol) && url.href === `${url.origin}/`) return url.origin;
    // Not repeated, since it may be a whole endpoint.
    throw new UsageError(
      "PUSH_ORIGINS must list addresses such as https://push.example, with commas between them and no path or *.",
    );
  });
}

function readContact(flags: Flags): string | undefined {
  const contact = readSetting(flags, "PUSH_CONTACT");
  if (contact === undefined || isPublicName(/^[\w.+-]+@(.+)$/.exec(contact)?.[1] ?? "")) return contact;
  throw new UsageError(`PUSH_CONTACT must be an email address at a public domain, not "${contact}".`);
}

export function readPushConfig(flags: Flags, { demo, publicUrl }: LibraryConfig): PushConfig {
  return {
    // Anyone can sign in to a demo, so it posts only where its operator has said.
    knownServices: !demo,
    origins: readOrigins(flags),
    subject: vapidSubject({ contact: readContact(flags), publicUrl }),
  };
}
