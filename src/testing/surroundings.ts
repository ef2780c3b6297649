// What a job in one process takes from its runtime. A page has page-surroundings.ts in its place.
import * as v8 from 'node:v8';
import { refuseInitWhere } from '../mpi/init.js';
import type { Platform } from '../sim/platform.js';
import type { Host } from './hosts/host.js';
import { nodeHost } from './hosts/node-host.js';
import { plainHost } from './hosts/plain-host.js';

export { policyFrom } from '../mpi/policy-option.js';

/** Deno lacks the name, and Bun's throws. */
function hasHooks(): boolean {
  try {
    v8.promiseHooks.onSettled(() => undefined)();
    return true;
  } catch {
    return false;
  }
}

export const host: Host = hasHooks() ? nodeHost : plainHost;
refuseInitWhere(host.isInsideRank);

/** The code that reads a platform is loaded only for a job that has one. */
export async function loadPlatform(option: Platform | string): Promise<Platform> {
  if (typeof option !== 'string')
    return (await import('../sim/platform-file.js')).platformFrom(option);
  return (await import('../files/load-platform.js')).loadPlatform(option);
}
