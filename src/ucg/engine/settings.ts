import { logLevelType } from '../../ucs/log.js';
import {
  booleanType,
  integerType,
  type SettingType,
  type SettingValues,
} from '../../ucs/settings.js';
import { componentSettings, MCA_PREFIX } from '../selection/components.js';
import { PLANC_PREFIX } from '../tuning.js';

const tryType: SettingType<boolean | 'try'> = {
  form: 'try, yes or no',
  parse: (text) => (/^try$/i.test(text) ? 'try' : booleanType.parse(text)),
};

export const engineSettings = {
  polls: {
    name: `${PLANC_PREFIX}NPOLLS`,
    type: integerType(0),
    default: '3',
    help: 'How often a waiting request polls before it sleeps. A poll lasts 2 ms. Ranks that share a core poll only if this is set.',
  },
  useOob: {
    name: `${PLANC_PREFIX}USE_OOB`,
    type: tryType,
    default: 'try',
    help: 'Whether collectives share the point-to-point worker and its connections. With no, they open their own.',
  },
  useMutex: {
    name: 'UCG_USE_MT_MUTEX',
    type: booleanType,
    default: 'n',
    help: "Checked, but has no effect: a rank's JavaScript runs on one thread, so there is nothing to lock.",
  },
  logLevel: {
    name: 'UCG_LOG_LEVEL',
    type: logLevelType,
    default: 'warn',
    help: "How much of UCG's log is shown. info gives each call's algorithm, debug the rules passed over, trace each message.",
  },
  ...componentSettings,
  verbosity: {
    name: `${MCA_PREFIX}coll_ucg_verbosity`,
    type: integerType(0),
    default: '2',
    help: "How much of the component's log is shown: 2 warnings, 3 which component runs, 4 the request cache.",
  },
  cacheSize: {
    name: `${MCA_PREFIX}coll_ucg_max_rcache_size`,
    type: integerType(0),
    default: '0',
    help: 'How many prepared requests each communicator keeps; the least recently used one goes first.',
  },
};

export type EngineConfig = SettingValues<typeof engineSettings>;
