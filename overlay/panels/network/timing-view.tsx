import { asAmount, asObject, asText } from '../../../src/core/json/untrusted-json.js';
import type { HttpDetails, LogEvent } from '../../../src/core/log/event.js';
import { formatDate, formatDuration, formatSize } from '../../platform/units.js';
import { Pairs, type Pair } from '../../widgets/pairs.js';
import { barStyle } from './waterfall.js';

const PHASES = {
  redirect: 'Redirect',
  blocked: 'Queued',
  dns: 'DNS',
  connect: 'Connect',
  tls: 'TLS',
  wait: 'Waiting',
  receive: 'Download',
};

export function TimingView({
  event,
  http,
  lines,
}: {
  event: LogEvent;
  http: HttpDetails;
  lines: LogEvent[];
}) {
  const { timing, duration } = http;
  const phases: [phase: keyof typeof PHASES, start: number, length: number][] = [];
  let elapsed = 0;
  for (const phase of Object.keys(PHASES) as (keyof typeof PHASES)[]) {
    const length = timing?.[phase];
    if (!length) continue;
    // The handshake is the end of connecting, and takes no time of its own.
    phases.push([phase, phase === 'tls' ? Math.max(elapsed - length, 0) : elapsed, length]);
    if (phase !== 'tls') elapsed += length;
  }

  const bar = (name: string, style: string, start: number, length: number): Pair => [
    name,
    <div class="phase">
      <span class="track">
        <span class={`span phase-${style}`} style={barStyle(start, length, Math.max(duration, elapsed))} />
      </span>
      {formatDuration(length)}
    </div>,
  ];
  const metrics = lines.flatMap(({ server }) => {
    if (server?.type !== 'timing') return [];
    const { duration, description } = asObject(server.value);
    return [bar(asText(description) || (server.label ?? ''), 'server', 0, asAmount(duration) ?? 0)];
  });

  return (
    <div class="scroll data" tabIndex={0}>
      <Pairs
        title="In the browser"
        pairs={[
          ...phases.map(([phase, start, length]) => bar(PHASES[phase], phase, start, length)),
          bar('Total', 'total', 0, duration),
        ]}
      />
      <Pairs title="On the server" pairs={metrics} />
      <Pairs
        title="Connection"
        pairs={[
          ['Started', formatDate(event.timestamp)],
          ['Protocol', timing?.protocol || undefined],
          ['Transferred', timing?.transferSize ? formatSize(timing.transferSize) : undefined],
        ]}
      />
      {!timing && (
        <p class="hint">The browser gave no phases. Another origin must send Timing-Allow-Origin.</p>
      )}
    </div>
  );
}
