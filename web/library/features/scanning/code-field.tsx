import "./scanning.css";
import { type ComponentProps, type ReactElement, useState } from "react";
import { TextField } from "../../ui/index.ts";
import { Camera, CameraButton } from "./camera.tsx";

/** A form's field for a barcode. A scanner's Enter does not send the form, which may be half filled in. */
export function CodeField(props: ComponentProps<typeof TextField>): ReactElement {
  const [filming, setFilming] = useState(false);
  const take = (code: string): void => {
    setFilming(false);
    props.onChange?.(code);
  };
  return (
    <div className="code-field">
      <TextField
        autoComplete="off"
        spellCheck={false}
        onKeyDown={(event) => event.key === "Enter" && event.preventDefault()}
        {...props}
      />
      <CameraButton variant="secondary" filming={filming} onChange={setFilming} />
      {filming && <Camera onScan={take} />}
    </div>
  );
}
