import { Camera as CameraIcon, CameraOff } from "lucide-react";
import { type ReactElement, useEffect, useEffectEvent, useRef, useState } from "react";
import { IconButton, Notice } from "../../ui/index.ts";
import { signal } from "./signal.ts";
import { watchCamera } from "./watch-camera.ts";

interface CameraButtonProps {
  variant: "primary" | "secondary";
  filming: boolean;
  onChange(filming: boolean): void;
}

export function CameraButton({ variant, filming, onChange }: CameraButtonProps): ReactElement {
  return (
    <IconButton
      variant={filming ? "secondary" : variant}
      icon={filming ? CameraOff : CameraIcon}
      label={filming ? "Stop the camera" : "Scan with the camera"}
      onClick={() => onChange(!filming)}
    />
  );
}

/** The camera is on for as long as this is rendered. */
export function Camera({ onScan }: { onScan(code: string): void }): ReactElement {
  const video = useRef<HTMLVideoElement>(null);
  const [trouble, setTrouble] = useState<string>();
  const report = useEffectEvent((code: string) => {
    signal("read");
    onScan(code);
  });

  useEffect(() => {
    if (!video.current) return;
    const stop = new AbortController();
    watchCamera(video.current, report, stop.signal).catch((error: Error) => {
      if (!stop.signal.aborted) setTrouble(error.message);
    });
    return () => stop.abort();
  }, []);

  if (trouble) {
    return (
      <Notice tone="bad" title="The camera cannot be used">
        {trouble} You can still type the number under the barcode.
      </Notice>
    );
  }
  return (
    <div className="viewfinder">
      <video ref={video} muted playsInline aria-label="What the camera sees" />
      <p>Hold one barcode inside the frame</p>
    </div>
  );
}
