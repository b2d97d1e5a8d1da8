import { useFile } from "alexandria-bus/react";
import type { ReactNode } from "react";

export function Photo({ id, alt }: { id: string; alt: string }): ReactNode {
  const { url, status, progress } = useFile(id);
  if (url) return <img className="photo" src={url} alt={alt} />;
  if (status === "loading") return <div className="photo" />;
  if (status === "missing" || status === "forbidden") return <div className="photo">Photo missing</div>;
  return (
    <label className="photo">
      Photo on its way <progress value={progress} />
    </label>
  );
}
