import type { ComponentChildren } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';

/** Laying out much more text than this at once makes a long task. */
const PIECE_LENGTH = 32 * 1024;

export type Span = [start: number, end: number];

interface TextViewProps {
  text: string;
  /** Places to highlight, in order. */
  marks: Span[];
  /** The index of the mark to scroll to. */
  current: number;
  wrap: boolean;
}

/** A text of any length, a piece at a time. */
export function TextView({ text, marks, current, wrap }: TextViewProps) {
  const [length, setLength] = useState(PIECE_LENGTH);
  const currentMark = useRef<HTMLElement>(null);
  const focus = marks[current];
  const start = focus && focus[1] > length ? Math.max(focus[0] - PIECE_LENGTH / 2, 0) : 0;
  const end = Math.min(start + length, text.length);

  useLayoutEffect(() => {
    // `scrollIntoView` would scroll the page around the viewer too.
    const mark = currentMark.current;
    const scroller = mark?.closest('.scroll');
    if (mark && scroller) {
      scroller.scrollTop +=
        mark.getBoundingClientRect().top - scroller.getBoundingClientRect().top - scroller.clientHeight / 2;
    }
  }, [focus?.[0], focus?.[1]]);

  const parts: ComponentChildren[] = [];
  let offset = start;
  for (const mark of marks) {
    if (mark[0] < offset || mark[0] > end) continue;
    const attributes = mark === focus && { ref: currentMark, class: 'current' };
    parts.push(
      text.slice(offset, mark[0]),
      <mark key={mark[0]} {...attributes}>
        {text.slice(...mark) || ' '}
      </mark>,
    );
    offset = mark[1];
  }
  return (
    <>
      {start > 0 && <p class="dim">… {start} characters before</p>}
      <pre class={wrap ? 'wrap' : ''}>
        {parts}
        {text.slice(offset, end)}
      </pre>
      {end < text.length && (
        <button type="button" class="link" onClick={() => setLength(length * 2)}>
          Show more ({text.length - end} characters left)
        </button>
      )}
    </>
  );
}
