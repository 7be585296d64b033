import { Replayer } from '@rrweb/replay';
import { framePolicy } from '../../src/core/formats/screen/frame-policy.js';
import type { ScreenEvent } from '../../src/core/formats/screen/rrweb-events.js';
import { applyRefusedStyles, refusesInlineStyles } from './refused-styles.js';
import { PAGE_RULES, STAGE_CSS } from './styles.js';

/** Shows a recording. Times are in epoch milliseconds. */
export interface Stage {
  show(time: number): void;
  play(time: number): void;
  destroy(): void;
}

/** rrweb plays in a sandboxed frame of its own, which it puts in `frame` and which inherits the policy of that. */
export function createStage(frame: HTMLIFrameElement, events: ScreenEvent[], mayFetch: boolean): Stage {
  const page = frame.contentDocument!;
  const view = frame.contentWindow!;
  const policy = { httpEquiv: 'Content-Security-Policy', content: framePolicy(mayFetch) };
  page.head.append(Object.assign(page.createElement('meta'), policy));
  const isStrict = refusesInlineStyles(page);
  if (isStrict) applyRefusedStyles(frame, STAGE_CSS);
  else page.head.append(Object.assign(page.createElement('style'), { textContent: STAGE_CSS }));
  const replayer = new Replayer(events, {
    root: page.body,
    mouseTail: false,
    triggerFocus: false,
    showWarning: false,
    useVirtualDom: false,
    // An element that fades in would stay invisible in a paused picture.
    pauseAnimation: false,
    insertStyleRules: PAGE_RULES,
  });
  const { wrapper, iframe } = replayer;
  if (isStrict) applyRefusedStyles(iframe, PAGE_RULES.join(''));
  iframe.title = 'The recorded page';
  iframe.tabIndex = -1;
  wrapper.setAttribute('inert', '');

  function fit(): void {
    const [width, height] = [Number(iframe.width) || 1, Number(iframe.height) || 1];
    const scale = Math.min(1, view.innerWidth / width, view.innerHeight / height);
    wrapper.style.transform = `translate(${(view.innerWidth - width * scale) / 2}px) scale(${scale})`;
  }
  replayer.on('resize', fit);
  view.addEventListener('resize', fit);

  // rrweb shows what came before an offset, and needs the first snapshot among that.
  const [first, snapshot] = events as [ScreenEvent, ScreenEvent];
  const offsetOf = (time: number) => Math.max(time, snapshot.timestamp) - first.timestamp + 1;
  return {
    show: (time) => replayer.pause(offsetOf(time)),
    play: (time) => replayer.play(offsetOf(time)),
    destroy: () => replayer.destroy(),
  };
}
