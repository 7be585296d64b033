// Who holds the other end of a loopback connection. Only Linux tells.
import { readdirSync, readFileSync, readlinkSync, statSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import type { Socket } from 'node:net';

/** Programs that connect for others. `ssh` does so only for a remote forward; a local one arrives from `sshd`. */
const RELAY =
  /^(nginx|openresty|apache2|httpd|lighttpd|caddy|haproxy|traefik|envoy|socat|stunnel\d?|ssh|ngrok|cloudflared|frpc)$/;

export interface Peer {
  user: number;
  /** The program's name, if it is a known proxy or tunnel. */
  relay?: string;
}

/** Nothing if the process has ended, or is closed to this user. */
function ifReadable<Value>(read: () => Value): Value | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

/** A process that cannot be looked into may hold any socket of its user. */
function mayHold(folder: string, inode: string, user: number): boolean {
  const files = ifReadable(() => readdirSync(`${folder}/fd`));
  if (!files) return ifReadable(() => statSync(folder).uid) === user;
  return files.some((file) => ifReadable(() => readlinkSync(`${folder}/fd/${file}`)) === `socket:[${inode}]`);
}

function findRelay(inode: string, user: number): string | undefined {
  for (const id of readdirSync('/proc').filter((name) => /^\d+$/.test(name))) {
    const name = ifReadable(() => readFileSync(`/proc/${id}/comm`, 'latin1').trim()) ?? '';
    if (RELAY.test(name) && mayHold(`/proc/${id}`, inode, user)) return name;
  }
  return undefined;
}

export async function findPeer({ remotePort = 0, localPort = 0 }: Socket): Promise<Peer | undefined> {
  const end = (port: number) => `\\w+:${port.toString(16).toUpperCase().padStart(4, '0')}`;
  const established = new RegExp(
    `: ${end(remotePort)} ${end(localPort)} 01 \\S+ \\S+ \\S+ +(\\d+) +\\d+ +(\\d+)`,
  );
  for (const table of ['/proc/net/tcp', '/proc/net/tcp6']) {
    const [, user, inode] = established.exec(await readFile(table, 'latin1').catch(() => '')) ?? [];
    if (user && inode) return { user: Number(user), relay: findRelay(inode, Number(user)) };
  }
  return undefined;
}
