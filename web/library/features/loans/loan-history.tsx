import { History } from "lucide-react";
import type { ReactElement } from "react";
import { LoanHistory } from "../../../../shared/library/loans.ts";
import { useQuery } from "../../../bus/react/index.ts";
import { Badge, EmptyState, List, Loaded, Row } from "../../ui/index.ts";
import { MemberLink } from "../staff/links.tsx";
import type { Records } from "../staff/records.ts";
import { ShowMore, usePaging } from "../staff/show-more.tsx";
import { formatLibraryTime } from "../staff/wording.ts";

/** The latest loans, of one member or of all. It is the server's record, so changes that wait are not in it. */
export function LatestLoans({ memberId, records }: { memberId?: string; records: Records }): ReactElement {
  const paging = usePaging(memberId ?? "");
  return (
    <Loaded state={useQuery(LoanHistory(memberId ? { memberId } : {}))} what="past loans" rows={2}>
      {(loans) =>
        loans.length === 0 ? (
          <EmptyState icon={History} title="No loans yet" />
        ) : (
          <>
            <List label="Latest loans">
              {loans.slice(0, paging.limit).map((loan) => (
                <Row
                  key={loan.id}
                  title={loan.title || `Barcode ${loan.barcode}`}
                  detail={
                    <>
                      Lent {formatLibraryTime(loan.lentAt, records)}
                      {!memberId && (
                        <>
                          {" to "}
                          <MemberLink records={records} id={loan.memberId} />
                        </>
                      )}
                      {loan.returnedAt !== null && <p>Back {formatLibraryTime(loan.returnedAt, records)}</p>}
                    </>
                  }
                  actions={loan.returnedAt === null && <Badge tone="info">Out</Badge>}
                />
              ))}
            </List>
            <ShowMore paging={paging} total={loans.length} />
          </>
        )
      }
    </Loaded>
  );
}
