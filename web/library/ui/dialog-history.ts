// While a dialog is open the history has one more entry, at the same address, for Back to take.

/** A browser may drop a step back without a word, and navigation must not wait for it for ever. */
const STEP_BACK_DEADLINE_MS = 2000;

type Change = () => void;

/** The changes to the history that wait for a step back to end. */
interface StepBack {
  replacements: Change[];
  pushes: Change[];
  deadline: ReturnType<typeof setTimeout>;
}

let push: History["pushState"];
let wasOnEntry = false;
/** Set while we step off the entry. That takes a moment, and would undo a navigation made meanwhile. */
let steppingBack: StepBack | undefined;

const isOnEntry = (): boolean => history.state?.dialog === true;
const topDialog = (): HTMLDialogElement | undefined =>
  [...document.querySelectorAll<HTMLDialogElement>("dialog[open]")].at(-1);

function stepBack(...replacements: Change[]): void {
  steppingBack = { replacements, pushes: [], deadline: setTimeout(finishStepBack, STEP_BACK_DEADLINE_MS) };
  history.back();
}

function finishStepBack(): void {
  const { replacements = [], pushes = [], deadline } = steppingBack ?? {};
  clearTimeout(deadline);
  steppingBack = undefined;
  if (isOnEntry()) History.prototype.replaceState.call(history, null, "");
  // Replacements go first. They come from the screen that still shows, and must not overwrite the next one's address.
  for (const change of [...replacements, ...pushes]) change();
  matchHistoryToDialogs();
}

/** Adds the entry or takes it away, as a dialog is open or none is. */
export function matchHistoryToDialogs(): void {
  if (steppingBack) return;
  if (topDialog() && !isOnEntry()) push({ dialog: true }, "");
  else if (!topDialog() && isOnEntry()) stepBack();
  wasOnEntry = isOnEntry();
}

/** Makes Back close the dialog on top. The app's own navigation goes on as if the entry were not there. */
export function closeDialogsOnBack(): void {
  push = history.pushState.bind(history);
  const replace = history.replaceState.bind(history);

  history.pushState = (...entry) => {
    if (steppingBack) return void steppingBack.pushes.push(() => history.pushState(...entry));
    (isOnEntry() ? replace : push)(...entry);
    wasOnEntry = false;
    // By then the new screen has rendered, with or without the dialog.
    setTimeout(matchHistoryToDialogs);
  };
  history.replaceState = (...entry) => {
    const change = (): void => replace(...entry);
    if (steppingBack) steppingBack.replacements.push(change);
    else if (isOnEntry()) stepBack(change);
    else change();
  };
  addEventListener("popstate", () => {
    if (wasOnEntry && !steppingBack) topDialog()?.close();
    finishStepBack();
  });
  // A reload keeps the entry, but not its dialog.
  matchHistoryToDialogs();
}
