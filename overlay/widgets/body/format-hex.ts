const BYTES_PER_LINE = 16;

const hex = (value: number, digits: number) => value.toString(16).padStart(digits, '0');

/** Offset, bytes and their ASCII on each line. */
export function formatHex(bytes: Uint8Array): string {
  const lines: string[] = [];
  for (let offset = 0; offset < bytes.length; offset += BYTES_PER_LINE) {
    const row = [...bytes.subarray(offset, offset + BYTES_PER_LINE)];
    const digits = row.map((byte) => hex(byte, 2)).join(' ');
    const ascii = String.fromCharCode(...row).replace(/[^ -~]/g, '.');
    lines.push(`${hex(offset, 8)}  ${digits.padEnd(BYTES_PER_LINE * 3)} ${ascii}`);
  }
  return lines.join('\n');
}
