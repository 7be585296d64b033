import type { ComponentChildren } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { headerValue } from '../../../src/core/http/http-message.js';
import type { HttpDetails, LogEvent } from '../../../src/core/log/event.js';
import { finalId } from '../../../src/core/log/order.js';
import { cutText } from '../../../src/core/log/text.js';
import { BodyView } from '../../widgets/body/body-view.js';
import { contentKind } from '../../platform/content-kind.js';
import { readableUrl } from '../../platform/decoded-text.js';
import { declaredSwitches } from './server/debug-switches.js';
import { ServerView } from './server/server-view.js';
import { useKeptState } from '../../state/kept-state.js';
import { DisclosurePath } from '../../widgets/disclosure.js';
import { useOverlay } from '../../state/overlay-context.js';
import { DETAIL_TABS } from '../../state/view-state.js';
import { IconButton } from '../../widgets/icon-button.js';
import { Pairs } from '../../widgets/pairs.js';
import { TabPanel, Tabs } from '../../widgets/tabs.js';
import { HeadersView } from './headers-view.js';
import { MessagesView } from './messages-view.js';
import { RequestActions } from './request-actions.js';
import {
  explainOutcome,
  isConnection,
  isFromTiming,
  splitUrl,
  statusOf,
  toneOf,
} from '../../state/record/request-facts.js';
import { ResendForm } from './resend-form.js';
import { TimingView } from './timing-view.js';
import { framingOf } from './stream-messages.js';

const MAX_TITLE_LENGTH = 200;

interface RequestDetailsProps {
  event: LogEvent;
  http: HttpDetails;
  /** Its frames and server lines. */
  related?: LogEvent[];
  onClose(): void;
  onRemove(): void;
}

/** The last part of the path, with an extension that says what the body is. */
function fileNameFor(path: string, mimeType = ''): string {
  const name = path.split('?')[0]!.split('/').filter(Boolean).pop() ?? 'body';
  const kind = contentKind(mimeType);
  const extension =
    kind === 'image'
      ? /\/(\w+)/.exec(mimeType)?.[1]
      : kind === 'binary'
        ? 'bin'
        : /^(json|html|xml)$/.test(kind ?? '')
          ? kind
          : 'txt';
  return name.includes('.') ? name : `${name}.${extension}`;
}

export function RequestDetails({ event, http, related = [], onClose, onRemove }: RequestDetailsProps) {
  const { view } = useOverlay();
  const key = finalId(event);
  const [resending, setResending] = useKeptState<string | undefined>('resending', undefined);
  const pane = useRef<HTMLDivElement>(null);
  const { path } = splitUrl(http.url);
  const frames = related.filter((child) => child.frame);
  const lines = related.filter((child) => child.server);

  const hasOnlyMessages = isConnection(http) && http.status > 0 && http.status < 300;
  const applies = {
    Response: !hasOnlyMessages,
    Server: lines.length > 0 || declaredSwitches(http).length > 0,
    Messages: frames.length > 0 || isConnection(http) || !!framingOf(http),
  } as Record<string, boolean>;
  const tabs = DETAIL_TABS.filter((name) => applies[name] ?? true);
  const { detailTab: preferred } = view.state;
  const tab = tabs.includes(preferred) ? preferred : hasOnlyMessages ? 'Messages' : 'Response';
  const focusTab = () => pane.current?.querySelector<HTMLElement>('[role=tab][aria-selected=true]')?.focus();

  useLayoutEffect(() => {
    // On a narrow screen this pane has just hidden the list, which had the focus.
    if (getComputedStyle(pane.current!.previousElementSibling!).visibility === 'hidden') focusTab();
  }, []);

  function bodyView(side: 'request' | 'response', absence: string, above?: ComponentChildren) {
    const mimeType = headerValue(http[`${side}Headers`], 'content-type');
    return (
      <BodyView
        body={http[`${side}Body`]}
        mimeType={mimeType}
        fileName={fileNameFor(path, mimeType)}
        absence={absence}
      >
        {above}
      </BodyView>
    );
  }

  function post() {
    const query = [...new URLSearchParams(/\?.*/s.exec(path)?.[0])];
    return bodyView(
      'request',
      isFromTiming(http)
        ? 'Resource Timing does not tell whether it had a body.'
        : 'The request has no body.',
      query.length > 0 && (
        <>
          <Pairs title="Query" pairs={query} />
          {http.requestBody && <p class="title">Body</p>}
        </>
      ),
    );
  }

  const views = {
    Post: post,
    Response: () => bodyView('response', explainOutcome(http) ?? 'The response has no body.'),
    Headers: () => <HeadersView event={event} http={http} />,
    Timing: () => <TimingView event={event} http={http} lines={lines} />,
    Server: () => <ServerView http={http} lines={lines} />,
    Messages: () => <MessagesView http={http} frames={frames} />,
  };

  return (
    <div ref={pane} class="column details">
      <div class="bar heading">
        <IconButton icon="close" label="Close details" onClick={onClose} />
        <span class="subject">
          <b class={toneOf(event, http)}>{statusOf(http)}</b> {http.method}{' '}
          {cutText([http.operation, readableUrl(path)].filter(Boolean).join(' '), MAX_TITLE_LENGTH)}
        </span>
        <RequestActions http={http} onResend={() => setResending(key)} onRemove={onRemove} />
      </div>
      <div class="bar tabs" hidden={resending === key}>
        <Tabs
          label="Request details"
          names={tabs}
          selected={tab}
          onSelect={(detailTab) => view.set({ detailTab })}
        />
      </div>
      {http.rule && <p class="note warn">Changed by a rule: {http.rule}</p>}
      {resending === key ? (
        <ResendForm
          key={key}
          id={key}
          http={http}
          onDone={() => {
            setResending(undefined);
            requestAnimationFrame(focusTab);
          }}
        />
      ) : (
        <TabPanel key={key + tab} name={tab}>
          <DisclosurePath.Provider value={tab === 'Post' || tab === 'Response' ? key + tab : undefined}>
            {views[tab]()}
          </DisclosurePath.Provider>
        </TabPanel>
      )}
    </div>
  );
}
