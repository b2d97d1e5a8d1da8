import { COVER_TYPE } from "../../../../shared/library/covers.ts";

/** The shape of a cover in the app, and enough pixels for its largest size on a phone's dense screen. */
const COVER = { width: 480, height: 720 };
/** Enough to make out a torn page or a stain. */
const LONGEST_SIDE = 1024;
const QUALITY = 0.82;

/** Its message is for the user. */
export class UnusablePicture extends Error {}

async function decode(picture: Blob): Promise<ImageBitmap> {
  try {
    // This turns the picture as its EXIF data says.
    return await createImageBitmap(picture);
  } catch (cause) {
    const message = "It is damaged, or is not a picture that this browser can open. Try a JPEG or a PNG.";
    throw new UnusablePicture(message, { cause });
  }
}

/** The size of the middle part of a picture that is kept, and the factor that scales it. It never enlarges. */
type Framing = (image: ImageBitmap) => { width: number; height: number; scale: number };

/** The largest part that has a cover's shape. */
export const asCover: Framing = (image) => {
  const covers = Math.min(image.width / COVER.width, image.height / COVER.height);
  return { width: COVER.width * covers, height: COVER.height * covers, scale: Math.min(1, 1 / covers) };
};

export const uncropped: Framing = ({ width, height }) => ({
  width,
  height,
  scale: Math.min(1, LONGEST_SIDE / Math.max(width, height)),
});

function draw(image: ImageBitmap, framing: Framing): HTMLCanvasElement {
  const { width, height, scale } = framing(image);
  const [left, top] = [(image.width - width) / 2, (image.height - height) / 2];
  const canvas = document.createElement("canvas");
  canvas.width = Math.max(1, Math.round(width * scale));
  canvas.height = Math.max(1, Math.round(height * scale));
  const context = canvas.getContext("2d");
  if (!context) throw outOfMemory();
  // JPEG has no transparency, and would turn it black.
  context.fillStyle = "#fff";
  context.fillRect(0, 0, canvas.width, canvas.height);
  context.imageSmoothingQuality = "high";
  context.drawImage(image, left, top, width, height, 0, 0, canvas.width, canvas.height);
  return canvas;
}

function outOfMemory(): UnusablePicture {
  return new UnusablePicture("This device could not scale it down. Close other apps, or try a smaller one.");
}

/** Makes a small JPEG from the pixels alone, so the camera's note of where and when never leaves the device. */
export async function scalePhoto(picture: Blob, framing: Framing): Promise<Blob> {
  const image = await decode(picture);
  try {
    const canvas = draw(image, framing);
    const photo = await new Promise<Blob | null>((resolve) => canvas.toBlob(resolve, COVER_TYPE, QUALITY));
    if (!photo) throw outOfMemory();
    return photo;
  } finally {
    image.close();
  }
}
