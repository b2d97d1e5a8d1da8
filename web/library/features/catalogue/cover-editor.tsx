import "./cover-editor.css";
import { Camera, ImagePlus, Trash2 } from "lucide-react";
import { type ChangeEvent, type ReactElement, useRef, useState } from "react";
import type { Title } from "../../../../shared/library/catalogue.ts";
import { SetCover } from "../../../../shared/library/covers.ts";
import { useClient, useFile } from "../../../bus/react/index.ts";
import { Button, ConfirmDialog, IconButton, Notice, useSend } from "../../ui/index.ts";
import { asCover, scalePhoto, UnusablePicture } from "./scale-photo.ts";

const NO_PHOTO = "None yet. Hold the book upright, and fill the picture with its front.";

const STATUS_NOTES: Record<ReturnType<typeof useFile>["status"], string> = {
  loading: "",
  local: "Kept on this device until it can be sent.",
  uploading: "Saved here, and not yet at the library.",
  "on-its-way": "The device that took it has yet to send it.",
  downloading: "It shows here once it has been downloaded.",
  ready: "Everyone in the library sees it.",
  missing: "It never reached the library. Please take it again.",
  forbidden: "It is no longer available.",
};

interface Fault {
  title: string;
  advice: string;
}

function faultOf(error: Error, picture: File): Fault {
  if (error instanceof UnusablePicture)
    return { title: `“${picture.name}” cannot be used`, advice: error.message };
  const isFull = error.name === "QuotaExceededError";
  const advice = isFull ? "This device is out of space. Free some, and try again." : error.message;
  return { title: "The photo was not saved", advice };
}

/** Takes, replaces and removes the photo of a title's cover. */
export function CoverEditor({ title: { id: bookId, title, cover } }: { title: Title }): ReactElement {
  const client = useClient();
  const send = useSend();
  const { status } = useFile(cover);
  const input = useRef<HTMLInputElement>(null);
  const chooseButton = useRef<HTMLButtonElement>(null);
  const [saving, setSaving] = useState(false);
  const [removing, setRemoving] = useState(false);
  const [fault, setFault] = useState<Fault>();
  // A computer's browser ignores `capture`. Android offers the camera only with it, and the gallery only without.
  const opensCamera = matchMedia("(pointer: coarse)").matches;

  const pickFrom = (source: "camera" | "files"): void => {
    if (source === "camera") input.current?.setAttribute("capture", "environment");
    else input.current?.removeAttribute("capture");
    input.current?.click();
  };
  const save = async ({ currentTarget }: ChangeEvent<HTMLInputElement>): Promise<void> => {
    const picture = currentTarget.files?.[0];
    // Or choosing the same file again would be no change.
    currentTarget.value = "";
    if (!picture) return;
    setFault(undefined);
    setSaving(true);
    try {
      await client.send(SetCover({ bookId, cover: await client.attach(await scalePhoto(picture, asCover)) }));
    } catch (error) {
      setFault(faultOf(error as Error, picture));
    }
    setSaving(false);
  };
  const remove = async (): Promise<void> => {
    setRemoving(false);
    setFault(undefined);
    // The button that had the focus goes with the photo.
    if (await send(SetCover({ bookId, cover: null }))) chooseButton.current?.focus();
  };

  return (
    <section className="cover-editor" aria-label="Cover photo">
      {fault && (
        <Notice tone="bad" title={fault.title}>
          {fault.advice}
        </Notice>
      )}
      <div>
        <h2>Cover photo</h2>
        <p className="muted small" aria-live="polite">
          {cover ? STATUS_NOTES[status] : NO_PHOTO}
        </p>
      </div>
      <div className="cluster">
        {opensCamera && (
          <Button
            small
            variant={cover ? "secondary" : "primary"}
            icon={Camera}
            busy={saving}
            onClick={() => pickFrom("camera")}
          >
            {cover ? "Retake" : "Take a photo"}
          </Button>
        )}
        <Button small ref={chooseButton} icon={ImagePlus} busy={saving} onClick={() => pickFrom("files")}>
          Choose a file
        </Button>
        {cover && <IconButton icon={Trash2} label="Remove photo" onClick={() => setRemoving(true)} />}
      </div>
      <input
        ref={input}
        type="file"
        accept="image/*"
        aria-label="Picture of the cover"
        hidden
        onChange={save}
      />
      {removing && (
        <ConfirmDialog
          title="Remove this photo?"
          confirm="Remove"
          danger
          onConfirm={remove}
          onClose={() => setRemoving(false)}
        >
          <p>{title} goes back to its drawn cover, on every device.</p>
        </ConfirmDialog>
      )}
    </section>
  );
}
