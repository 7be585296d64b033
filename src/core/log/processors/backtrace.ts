import type { Processor } from '../logger.js';
import { parseStack } from '../stack.js';

export interface BacktraceOptions {
  /** Frames to pass over, such as a wrapper's: text or a pattern, found in `Class.function file`. Default: none. */
  ignore?: (string | RegExp)[];
}

/** From `Logger.record`, whose name survives minifying: its private caller, the public method, and then the user. */
const FRAMES_FROM_RECORD_TO_CALLER = 3;
/** V8 keeps ten frames by default, and the logger's own take seven. */
const STACK_DEPTH = 40;

/** Adds the caller's `file`, `line`, `class` (where the engine names it) and `function` to `extra`. */
export function backtraceProcessor({ ignore = [] }: BacktraceOptions = {}): Processor {
  return (event) => {
    if (event.source !== 'app') return event;
    const usualDepth = Error.stackTraceLimit;
    if (usualDepth) Error.stackTraceLimit = STACK_DEPTH;
    const frames = parseStack(new Error().stack ?? '');
    if (usualDepth) Error.stackTraceLimit = usualDepth;

    const own = frames.findIndex((frame) => /(^|\.)record$/.test(frame.function!));
    const caller = frames.slice(own + FRAMES_FROM_RECORD_TO_CALLER).find((frame) => {
      const text = `${frame.function} ${frame.file}`;
      return !ignore.some((part) => (typeof part === 'string' ? text.includes(part) : text.match(part)));
    });
    if (!caller) return event;
    const [, owner, name = ''] = /^(?:new )?(?:Object\.|(\S+)\.)?(\S*)/.exec(caller.function!)!;
    const origin = { file: caller.file!, line: caller.line!, ...(owner && { class: owner }), function: name };
    return { ...event, extra: { ...origin, ...event.extra } };
  };
}
