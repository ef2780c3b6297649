import { engineSettings } from '../ucg/engine/settings.js';
import { attrSettings } from '../ucg/selection/attr.js';
import { formerSettings } from '../ucg/selection/former-names.js';
import { allTunedSettings } from '../ucg/selection/ompi/settings.js';
import { tuningSettings } from '../ucg/tuning.js';
import { ucpSettings } from '../ucp/settings.js';
import type { Setting } from '../ucs/settings.js';
import { bootstrapSettings } from './bootstrap/settings.js';

/** Every setting, by topic. `ucg info`, the reference page and the spelling check read this. */
export const SETTINGS_BY_TOPIC: Readonly<Record<string, readonly Setting<unknown>[]>> = {
  'Choosing algorithms': Object.values(attrSettings),
  'Shaping algorithms': Object.values(tuningSettings),
  "Open MPI's tuned component": allTunedSettings(),
  'Names from earlier Hyper MPI releases': formerSettings,
  'The collective engine': Object.values(engineSettings),
  UCP: Object.values(ucpSettings),
  'Other launchers': Object.values(bootstrapSettings),
};

export const ALL_SETTINGS: readonly Setting<unknown>[] = Object.values(SETTINGS_BY_TOPIC).flat();
