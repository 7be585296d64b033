import type { ErrorDetails, Json, JsonObject } from './event.js';
import type { Processor } from './logger.js';
import { parseStack } from './stack.js';
import { cutText, toText } from './text.js';

const MAX_VALUE_SUMMARY_LENGTH = 300;
const MAX_CONSOLE_MESSAGE_LENGTH = 2000;

type SerializedError = JsonObject & { name: string; message: string };

/** Whether this is what `serialize` makes of an Error. A DOMException may have no stack. */
export function isSerializedError(value: Json | undefined): value is SerializedError {
  const { name, message, stack } = Object(value) as JsonObject;
  return typeof name === 'string' && typeof message === 'string' && (!!stack || name.endsWith('Error'));
}

/** An error as its name and message, an object of a known class as `Response {…}`, and any other value as text. */
export function summary(value: Json): string {
  if (isSerializedError(value)) return `${value.name}: ${value.message}`;
  const { __className: className } = Object(value) as JsonObject;
  if (typeof className !== 'string') return toText(value);
  return `${className} ${toText({ ...(value as JsonObject), __className: undefined })}`;
}

/** The message of a console call with these arguments. */
export function consoleMessage(args: Json[]): string {
  return cutText(args.map(summary).join(' '), MAX_CONSOLE_MESSAGE_LENGTH);
}

export const nonErrorMessage = (thrown: Json): string => cutText(summary(thrown), MAX_VALUE_SUMMARY_LENGTH);

/** Details of anything that was thrown, from its serialised form. */
export function errorDetails(thrown: Json): ErrorDetails {
  if (!isSerializedError(thrown)) {
    return { name: 'Non-error', message: nonErrorMessage(thrown), value: thrown };
  }
  const { name, message, stack, cause, errors, ...others } = thrown;
  const details: ErrorDetails = { name, message };
  if (typeof stack === 'string') Object.assign(details, { stack, frames: parseStack(stack) });
  if (cause != null) details.cause = errorDetails(cause);
  if (Array.isArray(errors)) details.errors = errors.map(errorDetails);
  else if (errors) others.errors = errors;
  if (Object.keys(others).length) details.value = others;
  return details;
}

/** Gives an event its `error` when an Error was logged as the message, as the extra, or as a member of the extra. */
export const errorProcessor: Processor = (event) => {
  if (event.source !== 'app' || event.error) return event;
  const thrown = [event.extra, ...Object.entries(event.extra).map(([, value]) => value)].find(
    isSerializedError,
  );
  return thrown ? { ...event, error: errorDetails(thrown) } : event;
};
