import "../staff/slips.css";
import { ArrowLeft, Printer } from "lucide-react";
import { memo, type ReactElement } from "react";
import { encode } from "uqr";
import type { Slip } from "../../../../shared/library/accounts.ts";
import { Button, formatDay, Notice, Page, plural } from "../../ui/index.ts";
import { useSettings } from "../viewer.ts";

export interface GroupSlips {
  group: string;
  slips: Slip[];
}

const THIS_COMPUTER = /^(localhost|127\.[\d.]+|\[::1\])$/;

const QrCode = memo(function QrCode({ text, label }: { text: string; label: string }): ReactElement {
  const { size, data } = encode(text, { ecc: "M", border: 4 });
  const squares = data.flatMap((row, y) => row.map((isDark, x) => (isDark ? `M${x} ${y}h1v1h-1z` : "")));
  return (
    <svg viewBox={`0 0 ${size} ${size}`} shapeRendering="crispEdges" role="img" aria-label={label}>
      <path d={squares.join("")} fill="#000" />
    </svg>
  );
});

/** The server keeps only a hash of each link, so these can be shown this once. */
export function SlipsPage({ group, slips, onClose }: GroupSlips & { onClose(): void }): ReactElement {
  const library = useSettings()?.name;
  const actions = (
    <>
      <Button small icon={ArrowLeft} onClick={onClose}>
        Back to members
      </Button>
      <Button small variant="primary" icon={Printer} autoFocus onClick={() => print()}>
        Print
      </Button>
    </>
  );
  return (
    <Page title={`Slips for ${group}`} lead={plural(slips.length, "invitation")} actions={actions}>
      <Notice title="Print these before you leave this page">
        They cannot be shown again. Whoever has a slip can open that account, so hand each to its owner.
      </Notice>
      {slips.some(({ url }) => THIS_COMPUTER.test(new URL(url).hostname)) && (
        <Notice tone="warn" title="These links open on this computer only">
          For other devices, open the library at its network address and make the slips again.
        </Notice>
      )}
      <ul className="slips printout" aria-label="Slips">
        {slips.map(({ name, card, url, expiresAt }) => (
          <li key={card} className="slip">
            <div>
              <p>{library}</p>
              <p className="slip-name">{name}</p>
              <p className="slip-card">
                Card <strong>{card}</strong>
              </p>
              <p>
                Scan the code by {formatDay(expiresAt)} and choose a password. From then on, sign in with your
                card number.
              </p>
            </div>
            <QrCode text={url} label={`QR code of the link for ${name}`} />
            <p className="code">{url}</p>
          </li>
        ))}
      </ul>
    </Page>
  );
}
