import "./start.css";
import type { ReactElement } from "react";
import { Page } from "../../ui/index.ts";
import { useLazy } from "../../ui/use-lazy.ts";
import { BooksAtHome } from "../loans/books-at-home.tsx";
import { MyNotices } from "../notices/my-notices.tsx";
import { UpNext } from "../queue/up-next.tsx";
import { Recommendations } from "../recommendations/recommendations.tsx";
import { useAccount, useCan, useSettings } from "../viewer.ts";
import { UrgentBooks } from "./urgent-books.tsx";

const loadFirstSteps = (): Promise<typeof import("./first-steps.tsx")> => import("./first-steps.tsx");

function greeting(name: string | undefined): string {
  const hour = new Date().getHours();
  const words = hour < 5 || hour >= 18 ? "Good evening" : hour < 12 ? "Good morning" : "Good afternoon";
  return name ? `${words}, ${name.split(" ")[0]}` : words;
}

/** Each part asks for what it shows. They all mount in one tick, so the queries travel together. */
export default function StartScreen(): ReactElement {
  const announcement = useSettings()?.announcement;
  const stocksShelves = useCan("catalogue/import");
  const firstSteps = useLazy(loadFirstSteps, { wanted: stocksShelves }).module;
  return (
    <Page title={greeting(useAccount()?.name)} wide>
      <UrgentBooks />
      {announcement && (
        <section className="announcement" aria-label="From the library">
          <p>{announcement}</p>
        </section>
      )}
      {stocksShelves && firstSteps && <firstSteps.FirstSteps />}
      <MyNotices />
      <Recommendations />
      <div className="start-columns">
        <BooksAtHome />
        <UpNext />
      </div>
    </Page>
  );
}
