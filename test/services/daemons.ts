import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { connect } from 'node:net';
import { findOnPath } from '../support/browsers.js';
import { listen } from '../support/site.js';
import { until } from '../support/until.js';

/** A service that is not installed fails its tests: they are never skipped. */
export function findProgram(name, debianPackage, ...places) {
  const path = places.find(existsSync) ?? findOnPath(name);
  if (!path) throw new Error(`${name} was not found. Install the Debian package ${debianPackage}.`);
  return path;
}

export async function freePort() {
  const { server, close } = await listen();
  const { port } = server.address();
  await close();
  return port;
}

const accepts = (port) =>
  new Promise((resolve) => {
    const socket = connect(port, '127.0.0.1', () => resolve(socket.destroy())).on('error', () =>
      resolve(false),
    );
  });

/** Resolves, once the program accepts connections on its loopback port, to the function that stops it. */
export async function startDaemon(command, args, port, options = {}) {
  const child = spawn(command, args, { stdio: ['ignore', 'ignore', 'pipe'], ...options });
  const closed = once(child, 'close');
  const stop = () => (child.kill(), closed);
  let output = '';
  child.stderr.on('data', (chunk) => (output += chunk));
  try {
    await until(() => child.exitCode !== null || accepts(port));
    if (child.exitCode !== null) throw new Error(`${command} ended: ${output}`);
  } catch (error) {
    await stop();
    throw error;
  }
  return stop;
}
