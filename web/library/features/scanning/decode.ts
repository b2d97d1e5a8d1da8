import { prepareZXingModule, type ReaderOptions, readBarcodes } from "zxing-wasm/reader";
import wasm from "zxing-wasm/reader/zxing_reader.wasm?url";

/** What we print, what libraries' older labels carry, and the ISBN on a book's cover. */
const OPTIONS: ReaderOptions = { formats: ["Code128", "Code39", "Codabar", "EAN13"], maxNumberOfSymbols: 3 };

/** Resolves once the decoder can run. Left to itself, it would fetch its code from another site. */
export async function loadDecoder(): Promise<(image: ImageData) => Promise<string[]>> {
  await prepareZXingModule({ overrides, fireImmediately: true });
  return async (image) => {
    const found = (await readBarcodes(image, OPTIONS)).filter(({ isValid }) => isValid);
    // A label is often stuck beside the ISBN, and it is the label that names the copy.
    const labels = found.filter(({ format }) => format !== "EAN13");
    // Codabar's first and last letters only frame the number.
    return (labels.length > 0 ? labels : found).map(({ format, text }) =>
      format === "Codabar" ? text.replace(/^[A-D]|[A-D]$/g, "") : text,
    );
  };
}

const overrides = { locateFile: (): string => wasm };
