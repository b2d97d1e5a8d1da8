import { ArrowLeft } from "lucide-react";
import type { ReactElement, ReactNode } from "react";
import { Link } from "wouter";
import { nameOf, type Records } from "./records.ts";

export function TitleLink({ title: { id, title } }: { title: { id?: string; title: string } }): ReactNode {
  if (!id) return title;
  return (
    <Link className="record-link" href={`/catalogue/${id}`}>
      {title}
    </Link>
  );
}

export function MemberLink({ records, id }: { records: Records; id: string }): ReactNode {
  if (!records.members.has(id)) return nameOf(records, id);
  return <Link href={`/members/${id}`}>{nameOf(records, id)}</Link>;
}

export function BackLink({ href, children }: { href: string; children: string }): ReactElement {
  return (
    <Link className="back-link" href={href}>
      <ArrowLeft />
      {children}
    </Link>
  );
}
