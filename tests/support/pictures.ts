import type { Locator, Page } from "@playwright/test";

export interface Picture {
  name: string;
  mimeType: string;
  buffer: Buffer;
}

interface Drawing {
  width: number;
  height: number;
  /** CSS colours, for the left half and the right. */
  halves: [string, string];
  type?: "jpeg" | "png";
}

/** Has the browser draw a picture, so that the repository needs to hold none. */
export async function drawPicture(page: Page, drawing: Drawing): Promise<Picture> {
  const { type = "jpeg" } = drawing;
  const url = await page.evaluate(
    ({ width, height, halves, type }) => {
      const canvas = Object.assign(document.createElement("canvas"), { width, height });
      const context = canvas.getContext("2d") as CanvasRenderingContext2D;
      halves.forEach((colour, half) => {
        context.fillStyle = colour;
        context.fillRect((half * width) / 2, 0, width / 2, height);
      });
      return canvas.toDataURL(`image/${type}`);
    },
    { ...drawing, type },
  );
  return {
    name: `picture.${type}`,
    mimeType: `image/${type}`,
    buffer: Buffer.from(url.split(",")[1] ?? "", "base64"),
  };
}

/** Adds what a phone that is held upright does: EXIF data that says to turn the JPEG clockwise, and a private note. */
export function asFromCamera({ buffer, ...picture }: Picture, note: string): Picture {
  const orientation6 = Buffer.from("4d4d002a00000008000101120003000000010006000000000000", "hex");
  const exif = Buffer.concat([Buffer.from("Exif\0\0"), orientation6, Buffer.from(note)]);
  const header = Buffer.from([0xff, 0xe1, 0, exif.length + 2]);
  return { ...picture, buffer: Buffer.concat([buffer.subarray(0, 2), header, exif, buffer.subarray(2)]) };
}

/** An image's own size, and its colours near the top left and the bottom left, as in "480x720 #f00 #00f". */
export function describeImage(image: Locator): Promise<string> {
  return image.evaluate((element: HTMLImageElement) => {
    const context = new OffscreenCanvas(8, 8).getContext("2d") as OffscreenCanvasRenderingContext2D;
    context.drawImage(element, 0, 0, 8, 8);
    const colourAt = (y: number): string => {
      const channels = [...context.getImageData(1, y, 1, 1).data.slice(0, 3)];
      return `#${channels.map((level) => (level > 127 ? "f" : "0")).join("")}`;
    };
    return `${element.naturalWidth}x${element.naturalHeight} ${colourAt(1)} ${colourAt(6)}`;
  });
}
