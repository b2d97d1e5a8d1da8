import "./public.css";
import type { ReactElement } from "react";
import { useSearchParams } from "wouter";
import {
  CATALOGUE_OFF,
  LAST_PUBLIC_PAGE,
  PUBLIC_ROUTES,
} from "../../../../../shared/library/public-catalogue.ts";
import { LibraryName, LinkButton, Page } from "../../../ui/index.ts";
import { SignInScreen } from "../../accounts/sign-in-screen.tsx";
import { useAbout } from "../../accounts/use-about.ts";
import { UpdateOffer } from "../../updates/notices.tsx";
import { SearchForm } from "../search-form.tsx";
import { useSearchAddress } from "../use-search-address.ts";
import { PublicResults } from "./public-results.tsx";
import { usePublicAnswer } from "./use-public-answer.ts";

/** Longer than a member's, since each pause costs the server a search. */
const TYPING_PAUSE_MS = 300;
/** Signing in happens at the search's own address, so that the same results follow it. */
const SIGN_IN = "sign-in";
const FOR_MEMBERS = "This library's catalogue is for its members. Sign in to search it.";

function Catalogue({ library, signInAt }: { library: string; signInAt: string }): ReactElement {
  const address = useSearchAddress(TYPING_PAUSE_MS, LAST_PUBLIC_PAGE);
  const results = usePublicAnswer(PUBLIC_ROUTES.search, {
    ...address.asked,
    text: address.asked.text.trim(),
  });
  const subjects = usePublicAnswer(PUBLIC_ROUTES.subjects, undefined).answer?.subjects ?? [];
  if (results.error?.code === CATALOGUE_OFF) return <SignInScreen lead={FOR_MEMBERS} />;
  return (
    <div className="public-catalogue">
      <header>
        <p className="brand">
          <img src="/icon.svg" alt="" />
          <span>{library}</span>
        </p>
        <LinkButton href={signInAt} small>
          Sign in
        </LinkButton>
      </header>
      <main>
        <LibraryName value={library}>
          <Page title="Find a book">
            <UpdateOffer />
            <SearchForm {...address} subjects={subjects} />
            <PublicResults {...address} results={results} signInAt={signInAt} />
          </Page>
        </LibraryName>
      </main>
    </div>
  );
}

/** What `/search` shows to someone who is not signed in. */
export default function PublicScreen(): ReactElement | null {
  const { about, unreachable } = useAbout();
  const [parameters] = useSearchParams();
  if (parameters.has(SIGN_IN)) return <SignInScreen />;
  // Until the library answers, nobody can tell whether it has a public catalogue.
  if (!about) return unreachable ? <SignInScreen /> : null;
  if (!about.publicCatalogue) return <SignInScreen lead={FOR_MEMBERS} />;
  const signInAt = `/search?${new URLSearchParams([...parameters, [SIGN_IN, "1"]])}`;
  return <Catalogue library={about.name} signInAt={signInAt} />;
}
