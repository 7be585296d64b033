import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Http2Stream } from 'node:http2';
import type { Outcome } from '../../core/log/event.js';

/** Tells how a response ended: sent whole, `aborted` by the client, or `failed` because the server broke it off. */
export function onOutcome(
  { socket }: IncomingMessage,
  response: ServerResponse & { stream?: Http2Stream },
  listener: (outcome: Outcome) => void,
): void {
  const { stream } = response;
  let isBrokenOff = false;
  const destroy = response.destroy;
  response.destroy = function (error) {
    // A pipeline also destroys the response after the client has left.
    isBrokenOff ||= !(stream ? stream.closed || stream.destroyed : socket.destroyed);
    return destroy.call(this, error);
  };

  function outcome(): Outcome {
    if (isBrokenOff) return 'failed';
    // HTTP/2 calls a response finished however its stream closed.
    if (stream) return response.writableEnded && !stream.aborted && !stream.rstCode ? 'complete' : 'aborted';
    if (response.writableFinished && !socket.errored) return 'complete';
    // Express handles an error in mid-response by destroying the socket.
    return socket.readableEnded || socket.errored ? 'aborted' : 'failed';
  }

  // The client may have left during earlier middleware.
  if (stream ? stream.destroyed : socket.destroyed) setImmediate(() => listener('aborted'));
  else response.once('close', () => listener(outcome()));
}
