import { createSocket, type Socket as UdpSocket } from 'node:dgram';
import { connect, isIPv6, type Socket } from 'node:net';

const TCP_TIMEOUT_MS = 10_000;

/** Its socket opens on first use, and does not keep an idle process alive. */
interface SyslogTransport {
  send(lines: Buffer[]): Promise<void>;
  close(): void;
}

export function udpTransport(host: string, port: number): SyslogTransport {
  let socket: UdpSocket | undefined;
  const close = () => {
    socket?.close();
    socket = undefined;
  };
  const sendOne = (line: Buffer) =>
    new Promise<void>((resolve, reject) => {
      socket ??= createSocket(isIPv6(host) ? 'udp6' : 'udp4').unref();
      socket.removeAllListeners('error').on('error', reject);
      socket.send(line, port, host, (error) => (error ? reject(error) : resolve()));
    });
  return {
    async send(lines) {
      for (const line of lines) await sendOne(line);
    },
    close,
  };
}

/** Frames each line with its length (RFC 6587), and connects again after the connection is lost. */
export function tcpTransport(host: string, port: number): SyslogTransport {
  let socket: Socket | undefined;
  return {
    send: (lines) =>
      new Promise((resolve, reject) => {
        if (!socket?.writable) socket = connect({ host, port }).unref().resume();
        const current = socket;
        const timer = setTimeout(
          () => current.destroy(new Error(`${host}:${port} timed out`)),
          TCP_TIMEOUT_MS,
        );
        const settle = (error?: Error | null) => {
          clearTimeout(timer);
          return error ? reject(current.errored ?? error) : resolve();
        };
        current.removeAllListeners('error').on('error', settle);
        current.write(Buffer.concat(lines.flatMap((line) => [Buffer.from(`${line.length} `), line])), settle);
      }),
    close: () => void socket?.end(),
  };
}
