import "./scanning.css";
import { type ReactElement, useRef, useState } from "react";
import { SearchField } from "../../ui/index.ts";
import { createBurst, takesTyping } from "./burst.ts";
import { Camera, CameraButton } from "./camera.tsx";
import { useKeyDown } from "./use-key-down.ts";

interface ScanFieldProps {
  label: string;
  value: string;
  onChange(value: string): void;
  /** A barcode from a scanner or the camera, or whatever was typed before Enter. */
  onScan(code: string): void;
}

/** Not a space, which presses a button, nor a shortcut. */
function isCharacter({ key, ctrlKey, metaKey, altKey }: KeyboardEvent): boolean {
  return /^\S$/u.test(key) && !ctrlKey && !metaKey && !altKey;
}

/** One field for a scanner, the camera and the fingers. */
export function ScanField({ label, value, onChange, onScan }: ScanFieldProps): ReactElement {
  const input = useRef<HTMLInputElement>(null);
  const [filming, setFilming] = useState(false);
  const [detectScan] = useState(createBurst);

  useKeyDown((event) => {
    const field = input.current;
    const scanned = detectScan(event);
    if (!field || event.isComposing) return;
    // A scanner is a keyboard, so typing that no field wants comes here. Behind a dialog the field is inert.
    if (isCharacter(event) && !takesTyping(event.target)) {
      field.focus();
      field.select();
    }
    if (event.target !== field || (!scanned && event.key !== "Enter")) return;
    event.preventDefault();
    const typed = field.value.trim();
    field.select();
    // A scan stands alone, whatever had been left in the field.
    if (typed) onScan(scanned && typed.endsWith(scanned) ? scanned : typed);
  });

  return (
    <div className="scan-field no-print">
      <SearchField
        ref={input}
        label={label}
        value={value}
        maxLength={200}
        autoCapitalize="none"
        autoCorrect="off"
        enterKeyHint="go"
        onChange={onChange}
      />
      <CameraButton variant="primary" filming={filming} onChange={setFilming} />
      {filming && <Camera onScan={onScan} />}
    </div>
  );
}
