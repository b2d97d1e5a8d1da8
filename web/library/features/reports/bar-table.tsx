import type { ReactElement, ReactNode } from "react";

export interface Bar {
  key: string;
  name: ReactNode;
  loans: number;
}

interface BarTableProps {
  label: string;
  /** What a row is, as in "Group". */
  heading: string;
  bars: Bar[];
  /** By label, the loans that have no row of their own. They come last, with no bar. */
  rest?: Record<string, number>;
}

/** A table of counts that is its own chart: each row draws a bar under its name. */
export function BarTable({ label, heading, bars, rest = {} }: BarTableProps): ReactElement {
  const most = bars.reduce((most, { loans }) => Math.max(most, loans), 1);
  return (
    <table className="report-table" aria-label={label}>
      <thead>
        <tr>
          <th scope="col">{heading}</th>
          <th scope="col">Loans</th>
        </tr>
      </thead>
      <tbody>
        {bars.map(({ key, name, loans }) => (
          <tr key={key}>
            <th scope="row">
              {name}
              {loans > 0 && <span className="report-bar" style={{ width: `${(100 * loans) / most}%` }} />}
            </th>
            <td>{loans.toLocaleString("en")}</td>
          </tr>
        ))}
        {Object.entries(rest)
          .filter(([, loans]) => loans > 0)
          .map(([name, loans]) => (
            <tr key={name} className="muted">
              <th scope="row">{name}</th>
              <td>{loans.toLocaleString("en")}</td>
            </tr>
          ))}
      </tbody>
    </table>
  );
}
