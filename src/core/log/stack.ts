import { parseFFOrSafariString, parseV8OrIeString } from 'error-stack-parser-es/lite';
import type { StackFrame } from './event.js';

const MAX_FRAMES = 50;
/** Longer lines are data: URLs or message text, and would make the parser's patterns slow. */
const MAX_LINE_LENGTH = 1000;

const V8_FRAME = /^ +at .*:\d+:\d+\)?$/;
const FIREFOX_OR_SAFARI_FRAME = /@.*:\d+:\d+$/;

/** The parser drops every parenthesis from a file's name, so those of `/(shop)/` pass through it in disguise. */
const hideParentheses = (line: string): string => line.replace(/\(([^():]*)\)/g, '\ue000$1\ue001');
const showParentheses = (text = ''): string => text.replace(/\ue000/g, '(').replace(/\ue001/g, ')');

function parseLine(line: string, isV8: boolean) {
  if (isV8) return parseV8OrIeString(hideParentheses(line.replace('at async ', 'at ')))[0];
  // Firefox puts the cause of a call before its name, as in `async*run`, and marks `new Function` apart from eval.
  const plain = line.replace(/^[\w .]+\*/, '').replace(/ > Function\b/g, ' > eval');
  return parseFFOrSafariString(hideParentheses(plain))[0];
}

/** Frames with a position, innermost first. Evaluated code has the position of the call that evaluated it. */
export function parseStack(stack: string): StackFrame[] {
  const lines = stack.split('\n').filter((line) => line.length < MAX_LINE_LENGTH);
  const isV8 = lines.some((line) => V8_FRAME.test(line));
  const frameLines = lines.filter((line) => (isV8 ? V8_FRAME : FIREFOX_OR_SAFARI_FRAME).test(line));
  return frameLines.slice(0, MAX_FRAMES).flatMap((text) => {
    const { function: name, file, line, col: column } = parseLine(text, isV8) ?? {};
    if (!file) return [];
    return { function: showParentheses(name), file: showParentheses(file), line, ...(column && { column }) };
  });
}
