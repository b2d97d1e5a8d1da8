import { type ReactElement, useEffect, useRef, useState } from "react";
import { Catalogue } from "../../../../shared/library/catalogue.ts";
import { useFile, useRow } from "../../../bus/react/index.ts";
import { Cover, type CoverProps } from "../../ui/index.ts";

/** A few rows above and below the screen, so that a photo is there when its row scrolls in. */
const NEAR_THE_SCREEN = { rootMargin: "300px" };

function Photo({ fileId }: { fileId: string }): ReactElement {
  const frame = useRef<HTMLSpanElement>(null);
  const [isNear, setIsNear] = useState(false);
  const [isLoaded, setIsLoaded] = useState(false);
  // A row that is scrolled past gives up its download, but keeps a photo that it already shows.
  const { url } = useFile(isNear || isLoaded ? fileId : undefined);

  useEffect(() => {
    const observer = new IntersectionObserver(
      (entries) => setIsNear(entries.at(-1)?.isIntersecting === true),
      NEAR_THE_SCREEN,
    );
    if (frame.current) observer.observe(frame.current);
    return () => observer.disconnect();
  }, []);

  return (
    <span className="cover-photo" ref={frame}>
      {url && (
        <img
          src={url}
          alt=""
          draggable={false}
          data-loaded={isLoaded}
          onLoad={() => setIsLoaded(true)}
          onError={() => setIsLoaded(false)}
        />
      )}
    </span>
  );
}

interface BookCoverProps extends Pick<CoverProps, "size"> {
  /** A loan of an unknown barcode has a title to show, and no id. */
  book: { id?: string; title: string; author?: string };
}

/**
 * The photo of a title's cover, or the generated cover while there is none to show. Every device holds the
 * catalogue, so the photo is looked up there, and a queue or a loan need not name it.
 */
export function BookCover({ book: { id = "", title, author }, size }: BookCoverProps): ReactElement {
  const fileId = useRow(Catalogue, id).row?.cover;
  return (
    <Cover title={title} author={author} size={size}>
      {fileId && <Photo key={fileId} fileId={fileId} />}
    </Cover>
  );
}
