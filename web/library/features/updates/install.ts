import { createStore } from "../../ui/store.ts";

/** Opens the browser's own installation prompt, where it offers one. */
export const install = createStore<(() => void) | undefined>(undefined);

export function watchForInstall(): void {
  addEventListener("beforeinstallprompt", (event) => {
    install.set(() => {
      install.set(undefined);
      void (event as Event & { prompt(): Promise<unknown> }).prompt();
    });
  });
  addEventListener("appinstalled", () => install.set(undefined));
}
