import { Camera, Trash2 } from "lucide-react";
import { type ChangeEvent, type ReactElement, useEffect, useRef, useState } from "react";
import { useFile } from "../../../bus/react/index.ts";
import { Button, IconButton, Notice } from "../../ui/index.ts";
import { scalePhoto, uncropped } from "./scale-photo.ts";

/** The id of the photo that the copy has, or a new one that is not saved yet. */
export type Photo = string | Blob | undefined;

function useAddress(blob: Blob | undefined): string | undefined {
  const [address, setAddress] = useState<string>();
  useEffect(() => {
    const made = blob && URL.createObjectURL(blob);
    setAddress(made);
    return () => (made ? URL.revokeObjectURL(made) : undefined);
  }, [blob]);
  return address;
}

function Preview({ photo }: { photo: string | Blob }): ReactElement {
  const saved = useFile(typeof photo === "string" ? photo : undefined);
  const address = useAddress(typeof photo === "string" ? undefined : photo) ?? saved.url;
  if (address) return <img className="copy-photo" src={address} alt="The damage to this copy" />;
  return (
    <p className="muted small">
      {saved.status === "missing"
        ? "Its photo never reached the library. Please take it again."
        : "Its photo has yet to reach this device."}
    </p>
  );
}

interface DamagePhotoProps {
  photo: Photo;
  onChange(photo: Photo): void;
  scaling: boolean;
  onScaling(scaling: boolean): void;
}

export function DamagePhoto({ photo, onChange, scaling, onScaling }: DamagePhotoProps): ReactElement {
  const input = useRef<HTMLInputElement>(null);
  const addButton = useRef<HTMLButtonElement>(null);
  const [fault, setFault] = useState<{ file: string; advice: string }>();
  const take = async ({ currentTarget }: ChangeEvent<HTMLInputElement>): Promise<void> => {
    const picture = currentTarget.files?.[0];
    // Or choosing the same file again would be no change.
    currentTarget.value = "";
    if (!picture) return;
    setFault(undefined);
    onScaling(true);
    try {
      onChange(await scalePhoto(picture, uncropped));
    } catch (error) {
      setFault({ file: picture.name, advice: (error as Error).message });
    }
    onScaling(false);
  };
  const remove = (): void => {
    onChange(undefined);
    addButton.current?.focus();
  };
  return (
    <>
      {photo && <Preview photo={photo} />}
      {fault && (
        <Notice tone="bad" title={`“${fault.file}” cannot be used`}>
          {fault.advice}
        </Notice>
      )}
      <div className="cluster">
        <Button small ref={addButton} icon={Camera} busy={scaling} onClick={() => input.current?.click()}>
          {photo ? "Replace the photo" : "Add a photo"}
        </Button>
        {photo && <IconButton icon={Trash2} label="Remove the photo" onClick={remove} />}
      </div>
      <input
        ref={input}
        type="file"
        accept="image/*"
        capture="environment"
        aria-label="Picture of the damage"
        hidden
        onChange={take}
      />
    </>
  );
}
