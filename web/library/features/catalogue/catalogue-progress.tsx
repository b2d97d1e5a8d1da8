import type { ReactElement } from "react";
import { Catalogue } from "../../../../shared/library/catalogue.ts";
import { useCollection } from "../../../bus/react/index.ts";
import { DownloadProgress } from "../../ui/download-progress.tsx";

/** Shows nothing once the whole catalogue is on this device. */
export function CatalogueProgress(): ReactElement {
  return <DownloadProgress what="the catalogue" collections={[useCollection(Catalogue)]} />;
}
