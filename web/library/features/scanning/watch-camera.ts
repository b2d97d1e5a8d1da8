const PAUSE_BETWEEN_FRAMES_MS = 100;
/** A barcode counts again only after so many frames without it, so holding a book still scans it once. */
const FRAMES_OUT_OF_SIGHT = 12;

const TROUBLES: Record<string, string> = {
  NotAllowedError: "This site may not use the camera. Allow it in the browser's settings, then try again.",
  NotFoundError: "This device has no camera.",
  NotReadableError: "Another app is using the camera.",
};

async function openCamera(): Promise<MediaStream> {
  if (!navigator.mediaDevices) throw new Error("Browsers allow the camera only at an https:// address.");
  const video = { facingMode: "environment", width: { ideal: 1280 }, height: { ideal: 720 } };
  try {
    return await navigator.mediaDevices.getUserMedia({ video });
  } catch (error) {
    throw new Error(TROUBLES[(error as Error).name] ?? (error as Error).message);
  }
}

/** Shows the camera in `video` and reports barcodes until `signal` aborts. Rejects with words fit to show. */
export async function watchCamera(
  video: HTMLVideoElement,
  onCode: (code: string) => void,
  signal: AbortSignal,
): Promise<void> {
  const stream = await openCamera();
  try {
    if (signal.aborted) return;
    video.srcObject = stream;
    const [decode] = await Promise.all([import("./decode.ts").then((it) => it.loadDecoder()), video.play()]);
    const canvas = document.createElement("canvas");
    const lastSeen = new Map<string, number>();
    for (let frame = 0; !signal.aborted; frame++) {
      if (!stream.active) throw new Error("The camera was switched off.");
      const image = capture(video, canvas);
      // With several labels in view there is no telling which is meant.
      const [code, another] = new Set(image && (await decode(image)));
      if (code && !another && !signal.aborted) {
        if (frame - (lastSeen.get(code) ?? -Infinity) > FRAMES_OUT_OF_SIGHT) onCode(code);
        lastSeen.set(code, frame);
      }
      await new Promise((resolve) => setTimeout(resolve, PAUSE_BETWEEN_FRAMES_MS));
    }
  } finally {
    for (const track of stream.getTracks()) track.stop();
  }
}

/** The part of the picture that is on screen: what the volunteer cannot see must not be scanned. */
function capture(video: HTMLVideoElement, canvas: HTMLCanvasElement): ImageData | undefined {
  const { videoWidth, videoHeight, clientWidth, clientHeight } = video;
  const context = canvas.getContext("2d", { willReadFrequently: true });
  if (!context || !videoWidth || !clientWidth || document.hidden) return undefined;
  const scale = Math.min(videoWidth / clientWidth, videoHeight / clientHeight);
  canvas.width = clientWidth * scale;
  canvas.height = clientHeight * scale;
  context.drawImage(video, (canvas.width - videoWidth) / 2, (canvas.height - videoHeight) / 2);
  return context.getImageData(0, 0, canvas.width, canvas.height);
}
