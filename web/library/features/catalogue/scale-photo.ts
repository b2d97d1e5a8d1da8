import { COVER_TYPE } from "../../../../shared/library/covers.ts";

/** The shape of a cover in the app, and enough pixels for its largest size on a phone's dense screen. */
const COVER = { width: 480, height: 720 };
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

/** Draws the largest part of `image` that has a cover's shape, from its middle. It never enlarges. */
function drawAsCover(image: ImageBitmap): HTMLCanvasElement {
  const scale = Math.min(image.width / COVER.width, image.height / COVER.height);
  const [width, height] = [COVER.width * scale, COVER.height * scale];
  const [left, top] = [(image.width - width) / 2, (image.height - height) / 2];
  const canvas = document.createElement("canvas");
  canvas.width = Math.min(COVER.width, Math.ceil(width));
  canvas.height = Math.min(COVER.height, Math.ceil(height));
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
export async function scalePhoto(picture: Blob): Promise<Blob> {
  const image = await decode(picture);
  try {
    const canvas = drawAsCover(image);
    const photo = await new Promise<Blob | null>((resolve) => canvas.toBlob(resolve, COVER_TYPE, QUALITY));
    if (!photo) throw outOfMemory();
    return photo;
  } finally {
    image.close();
  }
}
