export interface JsonText {
  /** Trimmed. */
  text: string;
  /** The encoding's name, if some bytes were not valid in it and became U+FFFD. */
  brokenEncoding?: string;
}

/** JSON starts with an ASCII character, so UTF-16 shows even without a byte-order mark. */
function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return 'UTF-16LE';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return 'UTF-16BE';
  return 'UTF-8';
}

/** The text of a JSON file, as editors and shells save it. Throws, with the cause, for what is no text. */
export function decodeJsonText(bytes: Uint8Array): JsonText {
  const magic = String.fromCharCode(...bytes.subarray(0, 4));
  if (magic.startsWith('\x1f\x8b') || magic === 'PK\x03\x04')
    throw new Error('it is compressed. Unpack it first');
  if (magic.includes('\0\0')) throw new Error('it is binary or UTF-32. Save it as UTF-8');
  const encoding = encodingOf(bytes);
  try {
    return { text: new TextDecoder(encoding, { fatal: true }).decode(bytes).trim() };
  } catch {
    return { text: new TextDecoder(encoding).decode(bytes).trim(), brokenEncoding: encoding };
  }
}
