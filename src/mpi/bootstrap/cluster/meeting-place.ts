import { randomBytes } from 'node:crypto';
import { opendirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { isIP } from 'node:net';
import { hostname } from 'node:os';
import { dirname, resolve } from 'node:path';
import { hostOfDevices } from '../../../transport/tcp/devices.js';
import type { SocketAddress } from '../../../transport/transport.js';
import { messageOf, UsageError } from '../../../ucs/errors.js';
import type { Environment } from '../../../ucs/settings.js';
import { bootstrapSettings } from '../settings.js';
import { checkReachable } from './member.js';

const FILE_VERSION = 1;
const SETTING = bootstrapSettings.rendezvous.name;

/** Where the hub is, and what a rank must show it. */
export interface Invitation extends SocketAddress {
  readonly key: string;
}

/** How the other ranks learn where rank 0's hub listens. */
export interface MeetingPlace {
  /** On rank 0: where to listen. */
  propose(): Promise<Invitation>;
  announce(invitation: Invitation): void;
  withdraw(): void;
  /** Undefined until there is an announcement. */
  look(): Invitation | undefined;
}

function namedAddress(invitation: Invitation, env: Environment): MeetingPlace {
  // On its own node, a host's name often means loopback.
  const named = !isIP(invitation.host) && invitation.host !== 'localhost' && env.UCX_NET_DEVICES;
  return {
    propose: async () => (named ? { ...invitation, host: '0.0.0.0' } : invitation),
    announce: () => undefined,
    withdraw: () => undefined,
    look: () => invitation,
  };
}

/** Each job has a file of its own beside `path`, so one that another job left is never read. */
function sharedFile(path: string, jobKey: string, env: Environment): MeetingPlace {
  const file = `${resolve(path)}.${jobKey.slice(0, 12)}`;
  const inFolder = (action: () => void): void => {
    try {
      action();
    } catch (cause) {
      const remedy = 'name a file in a folder that every node can read and rank 0 can write';
      throw new UsageError(`${SETTING}=${path}: ${messageOf(cause)}; ${remedy}`, { cause });
    }
  };
  const read = (): (Invitation & { version: number; node: string }) | undefined => {
    try {
      return JSON.parse(readFileSync(file, 'utf8')) as ReturnType<typeof read>;
    } catch {
      return undefined;
    }
  };
  return {
    async propose() {
      const host = await hostOfDevices(env.UCX_NET_DEVICES ?? '');
      return { host, port: 0, key: randomBytes(16).toString('hex') };
    },
    announce: (invitation) =>
      inFolder(() => {
        const draft = `${file}.${randomBytes(4).toString('hex')}`;
        const notice = { version: FILE_VERSION, node: hostname(), ...invitation };
        writeFileSync(draft, JSON.stringify(notice), { mode: 0o600, flag: 'wx' });
        renameSync(draft, file);
      }),
    withdraw: () => rmSync(file, { force: true }),
    look() {
      // Opening the folder also makes NFS forget that the file was missing.
      inFolder(() => opendirSync(dirname(file)).closeSync());
      const notice = read();
      if (notice?.version !== FILE_VERSION) return undefined;
      checkReachable(notice.node, env);
      return notice;
    },
  };
}

/** `text` is `host:port`, `[v6]:port` or a path. */
export function meetingPlace(text: string, jobKey: string, env: Environment): MeetingPlace {
  if (/[\\/]/.test(text) && !text.includes('://')) return sharedFile(text, jobKey, env);
  const [, v6, name, port] = /^(?:tcp:\/\/)?(?:\[(.+)\]|([^:/]+)):(\d+)$/.exec(text) ?? [];
  if (Number(port) > 0 && Number(port) < 2 ** 16) {
    return namedAddress({ host: v6 ?? name, port: Number(port), key: jobKey }, env);
  }
  throw new UsageError(
    `${SETTING}=${JSON.stringify(text)}: not a valid value; expected HOST:PORT, such as ` +
      'n0:29500, or a path with a slash, such as ./meet',
  );
}
