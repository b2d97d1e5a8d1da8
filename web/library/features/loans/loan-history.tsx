import { History } from "lucide-react";
import type { ReactElement } from "react";
import { LoanHistory } from "../../../../shared/library/loans.ts";
import { useQuery } from "../../../bus/react/index.ts";
import { Badge, EmptyState, List, Loaded, Row } from "../../ui/index.ts";
import { MemberLink } from "../staff/links.tsx";
import type { Records } from "../staff/records.ts";
import { ShowMore, usePaging } from "../staff/show-more.tsx";
import { formatLibraryTime } from "../staff/wording.ts";

const LOSS_BADGES = { lost: <Badge tone="bad">Lost</Badge>, found: <Badge tone="good">Found since</Badge> };

interface LatestLoansProps {
  memberId?: string;
  barcode?: string;
  records: Records;
}

/** The latest loans, of one member, of one copy or of all. It is the server's record, so changes that wait are not in it. */
export function LatestLoans({ memberId, barcode, records }: LatestLoansProps): ReactElement {
  const paging = usePaging(memberId ?? "");
  return (
    <Loaded
      state={useQuery(LoanHistory(memberId ? { memberId } : barcode ? { barcode } : {}))}
      what="past loans"
      rows={2}
    >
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
                      {loan.returnedAt !== null && (
                        <p>
                          {loan.loss ? "Marked lost" : "Back"} {formatLibraryTime(loan.returnedAt, records)}
                        </p>
                      )}
                    </>
                  }
                  actions={
                    loan.returnedAt === null ? (
                      <Badge tone="info">Out</Badge>
                    ) : (
                      loan.loss && LOSS_BADGES[loan.loss]
                    )
                  }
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
