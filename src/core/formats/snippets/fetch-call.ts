import type { FormField, HttpDetails } from '../../log/event.js';
import { toRepeatable, type RepeatableRequest } from '../../http/repeatable-request.js';

const literal = (value: unknown) => JSON.stringify(value);

function appendField([name, value]: FormField): string {
  const content =
    typeof value === 'string'
      ? literal(value)
      : `new File([/* not recorded */], ${literal(value.fileName)}, { type: ${literal(value.type)} })`;
  return `form.append(${literal(name)}, ${content});\n`;
}

function bodyExpression(body: NonNullable<RepeatableRequest['body']>): string {
  if (body.kind === 'form') return 'form';
  if (body.kind === 'text') return literal(body.text);
  return `Uint8Array.from(atob(${literal(body.base64)}), (byte) => byte.charCodeAt(0))`;
}

/** JavaScript that sends the request again. */
export function toFetchCall(http: HttpDetails): string {
  const { method, url, headers, body, credentials } = toRepeatable(http);
  const merged = new Map<string, string>();
  for (const [name, value] of headers)
    merged.set(name, merged.has(name) ? `${merged.get(name)}, ${value}` : value);
  const headerLines = Array.from(merged, ([name, value]) => `    ${literal(name)}: ${literal(value)},\n`);
  const options = [
    `method: ${literal(method)}`,
    merged.size && `headers: {\n${headerLines.join('')}  }`,
    body && `body: ${bodyExpression(body)}`,
    credentials && `credentials: ${literal(credentials)}`,
  ].filter(Boolean);
  const form =
    body?.kind === 'form' ? `const form = new FormData();\n${body.fields.map(appendField).join('')}` : '';
  return `${form}await fetch(${literal(url)}, {\n${options.map((option) => `  ${option},\n`).join('')}});`;
}
