import { Plus, X } from "lucide-react";
import { type ReactElement, useState } from "react";
import { allCountries, byCountryName, countryName } from "../../ui/countries.ts";
import { Button, SelectField } from "../../ui/index.ts";

interface CountriesProps {
  countries: readonly string[];
  onChange(countries: string[]): void;
}

export function CountriesField({ countries, onChange }: CountriesProps): ReactElement {
  // Arrow keys change a closed list's value, so choosing and adding are two steps.
  const [chosen, setChosen] = useState("");
  const add = (): void => {
    if (chosen) onChange([...countries, chosen]);
    setChosen("");
  };
  return (
    <fieldset className="field">
      <legend className="field-label">Countries served</legend>
      <p className="field-hint">
        {countries.length > 0
          ? "A member's address must be in one of these."
          : "None is named, so members may live anywhere."}
      </p>
      <div className="cluster">
        {byCountryName(countries).map((code) => (
          <Button
            key={code}
            small
            aria-label={`Stop serving ${countryName(code)}`}
            onClick={() => onChange(countries.filter((each) => each !== code))}
          >
            {countryName(code)} <X />
          </Button>
        ))}
      </div>
      <div className="add-country">
        <SelectField label="Another country" value={chosen} onChange={setChosen}>
          <option value="">Choose…</option>
          {allCountries()
            .filter((code) => !countries.includes(code))
            .map((code) => (
              <option key={code} value={code}>
                {countryName(code)}
              </option>
            ))}
        </SelectField>
        <Button icon={Plus} aria-label="Add country" aria-disabled={!chosen} onClick={add}>
          Add
        </Button>
      </div>
    </fieldset>
  );
}
