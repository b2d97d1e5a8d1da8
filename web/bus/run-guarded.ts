/** Runs an app's code. Its mistake is shown in the console, and stops neither the bus nor the app's other code. */
export function runGuarded(action: () => void): void {
  try {
    action();
  } catch (error) {
    console.error(error);
  }
}
