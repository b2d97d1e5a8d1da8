import "./settings.css";
import type { ReactElement } from "react";
import { Plans } from "../../../../shared/library/plans.ts";
import { LibrarySettings, type Settings } from "../../../../shared/library/settings.ts";
import { useQuery } from "../../../bus/react/index.ts";
import {
  Button,
  Checkbox,
  Form,
  Loaded,
  Page,
  plural,
  Section,
  SelectField,
  TextArea,
  TextField,
} from "../../ui/index.ts";
import { useAbout } from "../accounts/use-about.ts";
import { ClosureList } from "./closure-list.tsx";
import { CountriesField } from "./countries-field.tsx";
import { PlanList } from "./plan-list.tsx";
import { useSettingsForm } from "./use-settings-form.ts";
import { WeekdaysField } from "./weekdays-field.tsx";

const CURRENCY_NAMES = new Intl.DisplayNames("en", { type: "currency" });

/** The browser's list, and the present value even where the browser spells it otherwise. */
function choices(
  kind: "timeZone" | "currency",
  present: string,
  label: (value: string) => string,
): ReactElement[] {
  return [...new Set([...Intl.supportedValuesOf(kind), present])].sort().map((value) => (
    <option key={value} value={value}>
      {label(value)}
    </option>
  ));
}

function SettingsForm({ settings, unsent }: { settings: Settings; unsent: boolean }): ReactElement {
  const { field, weekdays, changed, save, discard } = useSettingsForm(settings);
  const plans = useQuery(Plans()).data ?? [];
  const countries = field("countries");
  const signUp = field("signUpOpen");
  const lookup = field("isbnLookup");
  const publicCatalogue = field("publicCatalogue");
  const isDemo = useAbout().about?.demo;
  const settled = unsent ? "Kept here until the library has it" : "Up to date";
  return (
    <Form className="stack settings-form" onSubmit={save}>
      <Section title="The library">
        <div className="card stack">
          <TextField label="Library name" {...field("name")} />
          <TextArea
            label="Announcement"
            hint="Every member sees it on their start screen. Leave it empty for none."
            {...field("announcement")}
          />
          <div className="columns">
            <SelectField label="Time zone" hint="Due dates follow it." {...field("timeZone")}>
              {choices("timeZone", settings.timeZone, (zone) => zone.replaceAll("_", " "))}
            </SelectField>
            <SelectField label="Currency" {...field("currency")}>
              {choices("currency", settings.currency, (code) => `${code} · ${CURRENCY_NAMES.of(code)}`)}
            </SelectField>
          </div>
        </div>
      </Section>
      <Section title="Lending">
        <div className="card stack">
          <div className="numbers">
            <TextField
              label="Queue limit"
              hint="Books per member"
              inputMode="numeric"
              {...field("queueLimit")}
            />
            <TextField label="Loan period" hint="In days" inputMode="numeric" {...field("loanDays")} />
            <TextField
              label="Renewals"
              hint="Per loan, by members"
              inputMode="numeric"
              {...field("renewalLimit")}
            />
            <TextField
              label="Days to collect"
              hint="For a held book"
              inputMode="numeric"
              {...field("holdDays")}
            />
          </div>
          <WeekdaysField weekdays={weekdays} />
        </div>
      </Section>
      <Section title="Membership">
        <div className="card stack">
          <Checkbox
            label="Anyone may create an account"
            hint="Otherwise people join by invitation only."
            checked={signUp.value}
            onChange={signUp.onChange}
          />
          <SelectField label="Plan for new members" {...field("defaultPlanId")}>
            {plans.map(({ id, name }) => (
              <option key={id} value={id}>
                {name}
              </option>
            ))}
          </SelectField>
          <CountriesField countries={countries.value} onChange={countries.onChange} />
        </div>
      </Section>
      <Section title="Catalogue">
        <div className="card stack">
          <Checkbox
            label="Anyone may search the catalogue"
            hint="Without signing in, anyone can then see your titles and whether they are in, at /search. They see nothing about people."
            checked={publicCatalogue.value ?? false}
            onChange={publicCatalogue.onChange}
          />
          <Checkbox
            label="Look up ISBNs at Open Library"
            hint="A book that is added by its ISBN gets its title, author and cover by itself. So do those that are already waiting."
            checked={lookup.value ?? false}
            onChange={lookup.onChange}
          />
          <p className="muted small">
            Your server sends those ISBNs to{" "}
            <a href="https://openlibrary.org" target="_blank" rel="noreferrer">
              Open Library
            </a>
            , a free catalogue run by the Internet Archive in the United States, which also sees the server's
            address and any contact that its operator has set. Nothing about members or loans is sent.
            {isDemo && " A demo sends nothing, unless it was started with OPEN_LIBRARY_URL."}
          </p>
        </div>
      </Section>
      <div className="card save-bar">
        <p className="muted small" aria-live="polite">
          {changed > 0 ? plural(changed, "unsaved edit") : settled}
        </p>
        {changed > 0 && (
          <Button variant="quiet" small onClick={discard}>
            Discard
          </Button>
        )}
        <Button type="submit" variant="primary">
          Save settings
        </Button>
      </div>
    </Form>
  );
}

export default function SettingsScreen(): ReactElement {
  const state = useQuery(LibrarySettings());
  return (
    <Page title="Settings" lead="What you save here reaches every device, without a reload.">
      <Loaded state={state} what="the settings">
        {(settings) => (
          <>
            <SettingsForm settings={settings} unsent={state.predicted} />
            <ClosureList settings={settings} />
            <PlanList settings={settings} />
          </>
        )}
      </Loaded>
    </Page>
  );
}
