import { readFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { Topology } from '../../../ucg/topology.js';
import { UcxError, UsageError } from '../../../ucs/errors.js';
import { LONGEST_TIMER_MS, readSetting, type Environment } from '../../../ucs/settings.js';
import { Status } from '../../../ucs/status.js';
import type { Roster } from '../bootstrap.js';
import type { BusinessCard } from '../launcher-protocol.js';
import { bootstrapSettings } from '../settings.js';
import { adviceForShell } from './identity.js';

/** A rank on a real node. */
export interface Member {
  readonly card: BusinessCard;
  readonly host: string;
  readonly socket: number | null;
}

/** The one socket whose processors this process may run on, where Linux tells. */
function boundSocket(): number | null {
  try {
    const allowed = /^Cpus_allowed_list:\s*(.*)/m.exec(readFileSync('/proc/self/status', 'utf8'));
    const cpus = (allowed?.[1] ?? '').split(',').flatMap((range) => {
      const [first, last = first] = range.split('-').map(Number);
      return Array.from({ length: last - first + 1 }, (_, offset) => first + offset);
    });
    const [socket, ...others] = cpus.map((cpu) =>
      Number(
        readFileSync(`/sys/devices/system/cpu/cpu${cpu}/topology/physical_package_id`, 'utf8'),
      ),
    );
    return socket >= 0 && others.every((other) => other === socket) ? socket : null;
  } catch {
    return null;
  }
}

export function thisMember(card: BusinessCard): Member {
  return { card, host: hostname(), socket: boundSocket() };
}

/** Ranks listen on loopback unless told otherwise, which no other node can reach. */
export function checkReachable(otherHost: string, env: Environment): void {
  if (otherHost === hostname() || env.UCX_NET_DEVICES) return;
  throw new UsageError(
    `the job spans ${hostname()} and ${otherHost}, but its ranks listen on loopback; ` +
      'name the interface between them, as in UCX_NET_DEVICES=eth0',
  );
}

export function rosterOf(members: readonly Member[], env: Environment): Roster {
  const node = members.map(({ host }) => host);
  for (const host of new Set(node)) checkReachable(host, env);
  const topology = new Topology({ node, socket: members.map(({ socket }) => socket) });
  return { cards: members.map(({ card }) => card), topology };
}

/** Gives up on `work` after `UCG_INIT_TIMEOUT`, and then aborts its signal. */
export async function beforeTimeout<Result>(
  env: Environment,
  awaited: () => string,
  work: (signal: AbortSignal) => Promise<Result>,
): Promise<Result> {
  const { timeout } = bootstrapSettings;
  const milliseconds = readSetting(timeout, env);
  const controller = new AbortController();
  let timer: NodeJS.Timeout | undefined;
  const expiry = new Promise<never>((_, reject) => {
    const expire = (): void => {
      const problem = `init() waited ${milliseconds / 1000} s for ${awaited()}`;
      const remedy = adviceForShell(env) ?? `check that, or raise ${timeout.name}`;
      reject(new UcxError(Status.TIMED_OUT, `${problem}; ${remedy}`));
      controller.abort();
    };
    timer = setTimeout(expire, Math.min(milliseconds, LONGEST_TIMER_MS));
  });
  try {
    return await Promise.race([work(controller.signal), expiry]);
  } finally {
    clearTimeout(timer);
  }
}
