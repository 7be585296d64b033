import type { Body } from '../../src/core/log/event.js';
import { formatSize } from './units.js';

/** The body as text: what is searched, copied and shown raw. Binary bodies have none. */
export function bodyText(body: Body | undefined): string {
  if (body?.kind !== 'form') return body?.kind === 'text' ? body.text : '';
  return fieldRows(body)
    .map((row) => row.join('='))
    .join('\n');
}

export function fieldRows({ fields }: Extract<Body, { kind: 'form' }>): [string, string][] {
  return fields.map(([name, value]) => [
    name,
    typeof value === 'string'
      ? value
      : `${value.fileName} (${value.type || 'file'}, ${formatSize(value.size)})`,
  ]);
}
