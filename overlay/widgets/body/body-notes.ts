import type { Body, MissingReason } from '../../../src/core/log/event.js';
import { hasMask, MASK_NOTE } from '../../state/record/mask.js';
import { formatSize } from '../../platform/units.js';
import { bodyText } from '../../platform/body-text.js';

const WHY_MISSING: Record<MissingReason, string> = {
  disabled: 'the capture.bodies setting leaves it out',
  opaque: 'scripts cannot read a no-cors or manually redirected response',
  stream: 'it was a stream, and watching it would have changed it',
  unread: 'the page did not read it, and a copy could have changed the request',
  interrupted: 'the request ended before any of it was read',
  unreadable: 'the browser could not read it',
  'too-large': 'it did not fit in the report',
  'before-start': 'the request was made before the recorder started',
  'not-exported': 'the imported file does not have it',
};

/** Why the record holds less than the whole body, if it does. */
export function whyIncomplete(body: Body | undefined): string | undefined {
  if (body?.kind === 'missing') {
    return `The body${body.size ? ` (${formatSize(body.size)})` : ''} was not recorded: ${WHY_MISSING[body.reason]}.`;
  }
  if (body?.kind === 'text' && body.omitted)
    return `The middle ${formatSize(body.omitted)} of this ${formatSize(body.size)} body was left out: it is over capture.maxBodyBytes.`;
  return body?.truncated
    ? `Only the start of this ${formatSize(body.size)} body was kept: it is over capture.maxBodyBytes, or was not read to its end.`
    : undefined;
}

/** Each way in which what is shown differs from what was sent. */
export function bodyNotes(body: Body): string[] {
  return [
    whyIncomplete(body),
    body.kind === 'text' &&
      body.reserialized &&
      'The browser gave only the parsed value, so spacing and long numbers may differ from what was sent.',
    body.kind === 'form' &&
      body.fields.some(([, value]) => typeof value !== 'string') &&
      'The contents of files are not recorded.',
    hasMask(bodyText(body)) && MASK_NOTE,
  ].filter((note) => typeof note === 'string');
}
