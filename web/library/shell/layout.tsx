import { type ReactElement, useEffect, useRef } from "react";
import { useLocation } from "wouter";
import { NoticeArrived } from "../../../shared/library/notices.ts";
import { useEvent } from "../../bus/react/index.ts";
import { ExpiredNotice } from "../features/accounts/expired-notice.tsx";
import { BookDialog } from "../features/books/book-dialog.tsx";
import { RefusalToasts } from "../features/changes/refusal-toasts.ts";
import { StorageNotice } from "../features/changes/storage-notice.tsx";
import { ReloadNotice } from "../features/changes/sync-error.tsx";
import { SyncStatus } from "../features/changes/sync-status.tsx";
import { HomeScreenAdvice } from "../features/updates/home-screen.tsx";
import { NoWorkerNotice, UpdateOffer } from "../features/updates/notices.tsx";
import { useSettings } from "../features/viewer.ts";
import { LibraryName } from "../ui/index.ts";
import { Toasts, toast } from "../ui/toast.tsx";
import { Brand } from "./brand.tsx";
import { LostAccess } from "./lost-access.ts";
import { Navigation } from "./navigation.tsx";
import { Screens } from "./screens.tsx";
import { useReadyOffline } from "./use-ready-offline.ts";

function Banners(): ReactElement {
  return (
    <div className="banners stack">
      <StorageNotice />
      <ReloadNotice />
      <ExpiredNotice />
      <UpdateOffer />
      <NoWorkerNotice />
      <HomeScreenAdvice signedIn />
    </div>
  );
}

export function Layout(): ReactElement {
  const [location] = useLocation();
  const main = useRef<HTMLElement>(null);
  const shown = useRef(location);
  const library = useSettings()?.name;
  useReadyOffline();
  // The start screen lists the notices itself.
  useEvent(NoticeArrived, ({ text }) => location !== "/" && toast(text, { unprompted: true }));

  // As after a real page load: start at the top, with a screen reader on the new content.
  useEffect(() => {
    if (shown.current === location) return;
    shown.current = location;
    scrollTo(0, 0);
    if (!main.current?.contains(document.activeElement)) main.current?.focus({ preventScroll: true });
  }, [location]);

  return (
    <div className="app">
      <header className="masthead">
        <a className="skip-link button" href="#content">
          Skip to content
        </a>
        <Brand name={library} />
        <SyncStatus />
      </header>
      <Navigation />
      <main id="content" className="content" ref={main} tabIndex={-1}>
        <Banners />
        <LibraryName value={library}>
          <Screens />
        </LibraryName>
        <BookDialog />
        <Toasts />
      </main>
      <RefusalToasts />
      <LostAccess />
    </div>
  );
}
