import { headerValue } from '../../http/http-message.js';
import type { FormField, HttpDetails } from '../../log/event.js';
import { bodyBytes } from '../../http/body-bytes.js';
import { toRepeatable } from '../../http/repeatable-request.js';

/** Linux refuses an argument over 128 KiB, and a character takes up to three bytes. */
const MAX_ARGUMENT_LENGTH = 32 * 1024;
/** A terminal acts on these as they are pasted, even inside quotes, or shows the command as other than it is. */
const CONTROLS = /[^\n -~\xa0-\u2027\u202f-\u2065\u206a-\uffff]+/g;

/** A `printf` command that writes exactly these bytes, itself in printable ASCII. */
function printf(bytes: Uint8Array): string {
  const format = Array.from(bytes, (byte, index) => {
    const character = String.fromCharCode(byte);
    const plain = /[ -~]/.test(character) && !`%\\'!${index ? '' : '-'}`.includes(character);
    return plain ? character : '\\' + byte.toString(8).padStart(3, '0');
  });
  return `printf '${format.join('')}'`;
}

/** One word for any POSIX shell. No argument can hold a NUL. */
function quote(text: string): string {
  const escaped = text
    .replaceAll('\0', '')
    .replaceAll("'", `'\\''`)
    .replace(CONTROLS, (run) => `'"$(${printf(new TextEncoder().encode(run))})"'`);
  return `'${escaped}'`;
}

function formOption([name, value]: FormField): string {
  // curl ends the name at the first `=`, and would take what follows for a file to read.
  const key = name.replaceAll('=', '%3D');
  if (typeof value === 'string') return `--form-string ${quote(`${key}=${value}`)}`;
  // A recorded name may choose only a visible file of the current folder.
  const file = value.fileName
    .replace(/^.*[/\\]/s, '')
    .replaceAll('\0', '')
    .replace(/^[.-]+|"/g, '_');
  const type = /^[\w.+-]+\/[\w.+-]+$/.test(value.type) ? `;type=${value.type}` : '';
  return `--form ${quote(`${key}=@"${file}"${type}`)}`;
}

/** A command for sh, bash or zsh that sends the request again. Whatever was recorded stays data in it. */
export function toCurl(http: HttpDetails): string {
  const { method, url, headers, body } = toRepeatable(http);
  const parts = [`curl ${quote(url)}`];
  let input = '';
  if (/[[\]{}]/.test(url)) parts.push('--globoff');
  if (method === 'HEAD' && !body) parts.push('--head');
  else if (method !== (body ? 'POST' : 'GET')) parts.push(`-X ${quote(method)}`);
  for (const [name, value] of headers) {
    if (name === 'accept-encoding') parts.push('--compressed');
    // To curl, `name:` removes a header and `name;` sends it empty.
    else parts.push(`-H ${quote(value.trim() ? `${name}: ${value}` : `${name};`)}`);
  }
  if (body?.kind === 'form') {
    parts.push(...body.fields.map(formOption));
  } else if (body) {
    if (headerValue(headers, 'content-type') === undefined) parts.push(`-H 'content-type:'`);
    if (body.kind === 'text' && body.text.length <= MAX_ARGUMENT_LENGTH && body.text.search(CONTROLS) < 0) {
      parts.push(`--data-raw ${quote(body.text)}`);
    } else {
      input = `${printf(bodyBytes(body))} | `;
      parts.push('--data-binary @-');
    }
  }
  return input + parts.join(' \\\n  ');
}
