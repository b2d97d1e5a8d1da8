/** Runs an app's code. Its mistake is shown in the console, and stops neither the bus nor the app's other code. */
export function runGuarded(action: () => unknown): void {
  try {
    const result = action();
    if (result instanceof Promise) result.catch(console.error);
  } catch (error) {
    console.error(error);
  }
}
