import { existsSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { fileURLToPath } from 'node:url';
import open from 'open';
import sirv from 'sirv';
import { note } from './adapter.ts';

const DEFAULT_PORT = 5173;
const LOOPBACK = '127.0.0.1';

/** Serves the built app until the process is stopped. */
export async function serve(options: { port?: number; open: boolean }): Promise<never> {
  const folder = fileURLToPath(new URL('../app', import.meta.url));
  if (!existsSync(folder)) throw new Error('the app is not built: run npm run build');
  const server = createServer(sirv(folder, { dev: true }));
  const listen = (port: number): Promise<void> =>
    new Promise((resolve, reject) => server.once('error', reject).listen(port, LOOPBACK, resolve));
  // Browser storage belongs to a port, so another is taken only when the usual one is busy.
  await listen(options.port ?? DEFAULT_PORT).catch((error) =>
    options.port === undefined ? listen(0) : Promise.reject(error),
  );
  const url = `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/`;
  note(`Sagitta is at ${url} (Ctrl-C stops it)`);
  // With no browser to open, the address above is enough.
  if (options.open) await open(url).catch(() => undefined);
  return new Promise(() => undefined);
}
