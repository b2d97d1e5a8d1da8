import {
  getCurrentInstance,
  getCurrentScope,
  type InjectionKey,
  inject,
  onMounted,
  type Ref,
  shallowRef,
  watch,
} from "vue";
import type { Client, Live } from "../client/types.ts";

/**
 * Provide the client under this key, for the app or for one component's children.
 *
 * @example
 * createApp(App).provide(clientKey, createClient({ messages })).mount("#app");
 */
export const clientKey: InjectionKey<Client> = Symbol("the bus's client");

/**
 * The client, for what the other composables do not cover.
 *
 * @example
 * const client = useClient();
 */
export function useClient(): Client {
  const client = inject(clientKey, undefined);
  if (client) return client;
  throw new Error("Call the bus's composables during setup, below a provide(clientKey, client).");
}

/** Follows the live value that `pick` gives, and another when a ref that it reads changes. */
export function useLive<T>(pick: () => Live<T>, unread: T): Readonly<Ref<T>> {
  const state: Ref<T> = shallowRef(unread);

  function follow(): void {
    watch(
      pick,
      (live, _, onCleanup) => {
        const show = (): void => {
          state.value = live.get();
        };
        onCleanup(live.subscribe(show));
        show();
      },
      { immediate: true },
    );
  }

  // The watcher belongs to the caller's scope, which may outlast the component, as a Pinia store's scope does.
  const scope = getCurrentScope();
  // A component has an element this early only if it is hydrating what a server rendered, which was `unread`.
  if (getCurrentInstance()?.vnode.el) onMounted(() => scope?.run(follow));
  else follow();
  return state;
}
