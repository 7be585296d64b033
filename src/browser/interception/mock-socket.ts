import type { RecordedRequest } from '../../core/replay/recording.js';
import { playSocket, type HasReached } from '../../core/replay/socket-player.js';
import { nullPrototype } from '../platform/null-prototype.js';

type SocketApi = 'websocket' | 'eventsource';

/** Returns the recorded connection to replay, or undefined to let the browser connect. */
export type FindConnection = (api: SocketApi, url: string, protocol: string) => RecordedRequest | undefined;

export interface SocketHooks {
  /** Holds back the messages that came later. Default: none are held back. */
  hasReached?: HasReached;
  /** Gets each text that the page sends on a replayed socket. */
  onSend?(text: string): void;
}

const CONSTRUCTORS = { websocket: 'WebSocket', eventsource: 'EventSource' } as const;
const STATES = {
  websocket: { CONNECTING: 0, OPEN: 1, CLOSING: 2, CLOSED: 3 },
  eventsource: { CONNECTING: 0, OPEN: 1, CLOSED: 2 },
};
const NORMAL_CLOSE = 1000;
const ABNORMAL_CLOSE = 1006;

/**
 * Adds `onopen` and the other handler properties. They run as listeners, so that their errors are uncaught errors
 * of the page.
 */
function addHandlerProperties(target: EventTarget): void {
  for (const type of ['open', 'message', 'error', 'close']) {
    Reflect.set(target, `on${type}`, null);
    target.addEventListener(type, (event) => {
      const handler: unknown = Reflect.get(target, `on${type}`);
      if (typeof handler === 'function') handler.call(target, event);
    });
  }
}

function createMockSocket(
  api: SocketApi,
  url: string,
  protocol: string,
  recorded: RecordedRequest,
  { hasReached = () => true, onSend }: SocketHooks,
) {
  const { CONNECTING, OPEN, CLOSED } = STATES[api];
  const state = {
    url,
    protocol,
    readyState: CONNECTING,
    binaryType: 'blob',
    bufferedAmount: 0,
    extensions: '',
  };
  const socket = Object.assign(new EventTarget(), STATES[api], state);
  addHandlerProperties(socket);

  function close(code = NORMAL_CLOSE, reason = '') {
    if (socket.readyState === CLOSED) return;
    socket.readyState = CLOSED;
    const event = new CloseEvent('close', { code, reason, wasClean: code !== ABNORMAL_CLOSE });
    if (api === 'websocket') setTimeout(() => socket.dispatchEvent(event));
  }

  const sendToServer = playSocket(
    recorded,
    {
      open() {
        socket.readyState = OPEN;
        socket.dispatchEvent(new Event('open'));
      },
      receive(given, name = 'message') {
        const isBlob = socket.binaryType === 'blob';
        const data = typeof given === 'string' ? given : isBlob ? new Blob([given]) : given.buffer;
        socket.dispatchEvent(new MessageEvent(name, { data, origin: new URL(url).origin }));
      },
      fail: () => socket.dispatchEvent(new Event('error')),
      close,
      isClosed: () => socket.readyState === CLOSED,
    },
    hasReached,
  );

  function send(data: unknown) {
    if (socket.readyState === CONNECTING) {
      const message = "Failed to execute 'send' on 'WebSocket': Still in CONNECTING state.";
      throw new DOMException(message, 'InvalidStateError');
    }
    if (typeof data === 'string') onSend?.(data);
    sendToServer(typeof data === 'string' ? data : '');
  }
  return Object.assign(socket, { close }, api === 'websocket' && { send });
}

/** Replays new WebSockets and EventSources from a recording. Returns a function that stops it. */
export function replaySockets(find: FindConnection, hooks: SocketHooks = {}): () => void {
  let isOn = true;
  const undo = (['websocket', 'eventsource'] as const).map((api) => {
    const name = CONSTRUCTORS[api];
    const real = globalThis[name];
    const replacement = new Proxy(
      real,
      nullPrototype({
        construct(target, args: unknown[], newTarget): object {
          const address = new URL(String(args[0]), document.baseURI).href;
          const url = api === 'websocket' ? address.replace(/^http/, 'ws') : address;
          const [offered] = args.slice(1).flat();
          const protocol = typeof offered === 'string' ? offered : '';
          const recorded = isOn && find(api, url, protocol);
          return recorded
            ? createMockSocket(api, url, protocol, recorded, hooks)
            : (Reflect.construct(target, args, newTarget) as object);
        },
      }),
    );
    Reflect.set(globalThis, name, replacement);
    return () => globalThis[name] === replacement && Reflect.set(globalThis, name, real);
  });
  return () => {
    isOn = false;
    for (const restore of undo) restore();
  };
}
