import { INFO, WARN } from '../../log/priorities.js';
import { asObject } from '../../json/untrusted-json.js';
import { captures, fault, parsed, type Protocol } from './protocol.js';

const SEPARATOR = '\x1e';
const EVENT = /^42(?:\/[^,]*,)?\d*\["([^"]+)/gm;
const CONNECT_ERROR = /^44(?:\/[^,]*,)?(\{.*)/gm;

const packets = (text: string, pattern: RegExp) => captures(text.split(SEPARATOR).join('\n'), pattern);

/** Its long polling. */
export const socketIo: Protocol = {
  name: 'socket.io',
  matches: ({ http }) => /[?&]EIO=\d/.test(http.url) && http.url.includes('transport=polling'),
  operations: ({ request, response }) => packets(request || response, EVENT),
  faults({ response }) {
    // A poll that crosses the end of its session gets a 400, after which the client connects again.
    if (response.startsWith('{"code":1,')) return [fault(INFO, '', 'Session ID unknown')];
    return packets(response, CONNECT_ERROR).map((json) =>
      fault(WARN, 'connect_error', asObject(parsed(json)).message),
    );
  },
};
