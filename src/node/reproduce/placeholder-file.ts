const ONE_PIXEL_PNG =
  'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg==';
const TYPES = new Map([
  ['txt', 'text/plain'],
  ['png', 'image/png'],
  ['jpg', 'image/jpeg'],
  ['jpeg', 'image/jpeg'],
  ['csv', 'text/csv'],
  ['pdf', 'application/pdf'],
  ['json', 'application/json'],
]);

/** A small file of the first kind that a field's `accept` names. */
export function placeholderFile(accept: string, index: number) {
  const [first = ''] = accept
    .toLowerCase()
    .replace('image/*', '.png')
    .split(/[\s,]+/);
  const extension = /[./](\w+)$/.exec(first.replace('text/plain', '.txt'))?.[1] ?? 'txt';
  const mimeType = TYPES.get(extension) ?? (first.includes('/') ? first : 'application/octet-stream');
  const buffer = mimeType.startsWith('image/')
    ? Buffer.from(ONE_PIXEL_PNG, 'base64')
    : Buffer.from('placeholder');
  return { name: `placeholder-${index + 1}.${extension}`, mimeType, buffer };
}
