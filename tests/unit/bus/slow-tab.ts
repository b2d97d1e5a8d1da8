/** A second tab, whose reads of the store can be held back while the worker goes on. */
export function openSlowTab(phone) {
  const { disk } = phone;
  const connect = disk.connect.bind(disk);
  let held: Promise<void> | undefined;
  const tab = {
    /** With an error, the read that was held fails. */
    release(_error?: Error) {},
    hold() {
      held = new Promise((resolve, reject) => {
        tab.release = (error) => {
          held = undefined;
          error ? reject(error) : resolve();
        };
      });
      tab.afterRead = () => {};
    },
    afterRead() {},
  };
  disk.connect = (...args) => {
    const store = connect(...args);
    const read = async (work) => {
      await held;
      return store.read(work).finally(() => tab.afterRead());
    };
    return { ...store, read };
  };
  const client = phone.openTab();
  disk.connect = connect;
  return Object.assign(tab, { client });
}
