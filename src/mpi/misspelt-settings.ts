import { MCA_PREFIX } from '../ucg/selection/components.js';
import type { Environment } from '../ucs/settings.js';
import { didYouMean } from '../ucs/suggest.js';
import { ALL_SETTINGS } from './all-settings.js';
import { CONTROL_FD_VARIABLE, JOB_VARIABLES } from './bootstrap/launcher-protocol.js';

const KNOWN_NAMES = [
  ...ALL_SETTINGS.map(({ name }) => name),
  ...Object.values(JOB_VARIABLES),
  CONTROL_FD_VARIABLE,
];

const OUR_NAMES = new RegExp(`^(UCG_|${MCA_PREFIX}coll_ucg_)`, 'i');

const asTyped = (name: string): string => name.replace(MCA_PREFIX, '');

/** A warning for each variable that looks like one of our settings, and is none. */
export function misspeltSettings(env: Environment): string[] {
  return Object.keys(env)
    .filter((name) => OUR_NAMES.test(name) && !KNOWN_NAMES.includes(name))
    .map(asTyped)
    .map((name) => {
      const remedy = didYouMean(name, KNOWN_NAMES.map(asTyped), 'see ucg info');
      return `${name} is not a setting, and has no effect; ${remedy}`;
    });
}
