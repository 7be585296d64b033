import type { Json, StackFrame } from '../../src/core/log/event.js';
import { Paged } from './paged.js';
import { ValueTree } from './value-tree.js';

export const placeOf = ({ file, line, column }: StackFrame): string =>
  [file, line, column].filter(Boolean).join(':');

/** The file's name without its folder or query, and the line. */
export const shortPlaceOf = ({ file = '', line }: StackFrame): string =>
  placeOf({ file: file.split(/[?#]/)[0]!.split(/[/\\]/).pop() || '(index)', line });

export function Stack({ frames }: { frames: (StackFrame & { args?: Json[] })[] }) {
  return (
    <Paged items={frames}>
      {(shown) =>
        shown.map((frame) => (
          <div class="nested">
            <span class="dim">at </span>
            {frame.function || '(anonymous)'} <span class="dim">{placeOf(frame)}</span>
            {!!frame.args?.length && <ValueTree name="arguments" value={frame.args} />}
          </div>
        ))
      }
    </Paged>
  );
}
