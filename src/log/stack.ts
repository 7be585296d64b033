import type { StackFrame } from './event.js';

const MAX_FRAMES = 50;
/** Longer lines are data: URLs or message text, and would make the patterns below slow. */
const MAX_LINE_LENGTH = 1000;

const V8_FRAME = /^ +at (?:async )?(?:(.*?) \()?(.+?):(\d+):(\d+)\)?$/;
const FIREFOX_OR_SAFARI_FRAME = /^(?:async\*)?([^@:]*)@(.+?):(\d+):(\d+)$/;

/** Frames with a position, innermost first. The usual parsing library would take 4% of the recorder's size budget. */
export function parseStack(stack: string): StackFrame[] {
  return stack
    .split('\n')
    .flatMap((text) => {
      const match =
        text.length < MAX_LINE_LENGTH && (V8_FRAME.exec(text) ?? FIREFOX_OR_SAFARI_FRAME.exec(text));
      return match ? { function: match[1] ?? '', file: match[2]!, line: +match[3]!, column: +match[4]! } : [];
    })
    .slice(0, MAX_FRAMES);
}
