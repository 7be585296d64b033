/** JSON starts with an ASCII character, so UTF-16 shows even without a byte-order mark. */
export function decodeJsonText(bytes: Buffer): string {
  const [first, second] = bytes;
  if (bytes.subarray(0, 4).includes('\0\0')) throw new Error('it is binary or UTF-32. Save it as UTF-8');
  const isLittle = first === 0xff || second === 0;
  const encoding = isLittle ? 'utf-16le' : first === 0xfe || first === 0 ? 'utf-16be' : 'utf-8';
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes).trim();
  } catch {
    throw new Error(`it is not ${encoding.toUpperCase()}. Save it as UTF-8`);
  }
}
