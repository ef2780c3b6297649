import type { Environment } from '../../ucs/settings.js';
import type { Bootstrap } from './bootstrap.js';
import { Launched } from './launched.js';
import { CONTROL_FD_VARIABLE } from './launcher-protocol.js';
import { standalone } from './standalone.js';

/** Tells from the environment what started this process. */
export async function findBootstrap(env: Environment): Promise<Bootstrap> {
  return env[CONTROL_FD_VARIABLE] === undefined ? standalone : new Launched(env);
}
