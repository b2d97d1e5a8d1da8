import JsBarcode from "jsbarcode";
import { memo, type ReactElement } from "react";

/** A reader needs this many bars' width of white on each side. */
const QUIET_ZONE = 10;
/** Wider bars than this make a short number no easier to read. */
const BAR_MM = 0.42;

function modulesOf(code: string): string {
  const drawn: { encodings?: { data: string }[] } = {};
  JsBarcode(drawn, code, { format: "CODE128" });
  return drawn.encodings?.map(({ data }) => data).join("") ?? "";
}

/** A Code 128 barcode, black on white whatever the theme. */
export const Bars = memo(function Bars({ code }: { code: string }): ReactElement {
  const modules = modulesOf(code);
  const width = modules.length + 2 * QUIET_ZONE;
  const bars = [...modules.matchAll(/1+/g)].map(
    ({ index, 0: { length } }) => `M${QUIET_ZONE + index} 0h${length}v1h${-length}z`,
  );
  return (
    <svg
      className="bars"
      viewBox={`0 0 ${width} 1`}
      width={`${width * BAR_MM}mm`}
      preserveAspectRatio="none"
      role="img"
      aria-label={`Barcode ${code}`}
    >
      <path d={`M0 0h${width}v1H0z`} fill="#fff" />
      <path d={bars.join("")} fill="#000" />
    </svg>
  );
});
