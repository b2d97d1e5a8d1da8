import { ADDRESS_LIMITS, type Address } from "../../../../shared/library/subscription.ts";
import { countryName } from "../../features/subscription/check-address.ts";
import { shortened, type Warn } from "../cells/text.ts";
import { quoted } from "../file-problem.ts";
import { headerKey } from "../list/headers.ts";

const LETTERS = [..."ABCDEFGHIJKLMNOPQRSTUVWXYZ"];
const OTHER_NAMES = {
  UK: "GB",
  "Great Britain": "GB",
  England: "GB",
  Scotland: "GB",
  Wales: "GB",
  USA: "US",
};

let codes: Map<string, string> | undefined;

/** From a code or an English name. */
function countryCode(text: string): string | undefined {
  codes ??= new Map(
    LETTERS.flatMap((first) => LETTERS.map((second) => first + second))
      // A code that is out of use, such as DD, has the name of the country that took its place.
      .filter((code) => countryName(code) && new Intl.Locale(`und-${code}`).region === code)
      .flatMap((code) => [code, countryName(code) ?? code].map((name): [string, string] => [name, code]))
      .concat(Object.entries(OTHER_NAMES))
      .map(([name, code]) => [headerKey(name), code]),
  );
  return codes.get(headerKey(text));
}

/** It is taken as written, whole or not: the library's own records are better than none. */
export function readAddress(cellsIn: (field: keyof Address) => string[], warn: Warn): Address | undefined {
  const [street = "", city = "", postcode = ""] = (["street", "city", "postcode"] as const).map((field) =>
    shortened(cellsIn(field).join(", "), ADDRESS_LIMITS[field], field, warn),
  );
  if (!street && !city && !postcode) return undefined;
  const [named] = cellsIn("country");
  const country = named && countryCode(named);
  if (named && !country)
    warn(`The country ${quoted(named)} was left out. Give its English name, or a code such as GB.`);
  return { street, city, postcode, country: country ?? "" };
}
