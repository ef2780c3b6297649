import { logLevelType } from '../../ucs/log.js';
import {
  booleanType,
  integerType,
  MalformedValue,
  type SettingType,
  type SettingValues,
} from '../../ucs/settings.js';
import { didYouMean } from '../../ucs/suggest.js';
import { COLLECTIVES, type Collective } from '../collectives.js';
import { PLANC_PREFIX } from '../tuning.js';

/** `--mca NAME VALUE` reaches a rank as this prefix and NAME. */
export const MCA_PREFIX = 'OMPI_MCA_';

/** The priority of the basic component, as of Open MPI's tuned one. */
export const BASIC_PRIORITY = 30;

function namesIn(list: string): string[] {
  const names = list.toLowerCase().split(',');
  return names.map((name) => name.trim()).filter((name) => name !== '');
}

const tryType: SettingType<boolean | 'try'> = {
  form: 'try, yes or no',
  parse: (text) => (/^try$/i.test(text) ? 'try' : booleanType.parse(text)),
};

/** Gives whether the list lets UCG run. */
const componentsType: SettingType<boolean> = {
  form: 'components to use, such as ucg,basic, or to leave out, such as ^ucg',
  parse(text) {
    if (text.lastIndexOf('^') > 0) throw new MalformedValue('^ may only stand first');
    const named = namesIn(text.replace('^', '')).includes('ucg');
    return text === '' || named !== text.startsWith('^');
  },
};

const collectivesType: SettingType<readonly Collective[]> = {
  form: 'collectives with commas between them, such as barrier,bcast',
  parse: (text) =>
    namesIn(text).map((name) => {
      const collective = COLLECTIVES.find((known) => known === name.replace(/[-_]/g, ''));
      if (collective) return collective;
      const remedy = didYouMean(name, COLLECTIVES, `there are ${COLLECTIVES.join(', ')}`);
      throw new MalformedValue(`${JSON.stringify(name)} is no collective (${remedy})`);
    }),
};

export const engineSettings = {
  polls: {
    name: `${PLANC_PREFIX}NPOLLS`,
    type: integerType(0),
    default: '3',
    help: 'How often a waiting request polls before it sleeps. A poll lasts 0.25 ms, or 5 turns at a core that ranks share.',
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
  ucgAllowed: {
    name: `${MCA_PREFIX}coll`,
    type: componentsType,
    default: '',
    help: 'The collective components. Without ucg, the basic component runs plain linear algorithms.',
  },
  priority: {
    name: `${MCA_PREFIX}coll_ucg_priority`,
    type: integerType(),
    default: '90',
    help: `UCG's priority. Below ${BASIC_PRIORITY}, the basic component takes over.`,
  },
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
  disabled: {
    name: `${MCA_PREFIX}coll_ucg_disable_coll`,
    type: collectivesType,
    default: '',
    help: 'The collectives that the basic component runs in place of UCG.',
  },
};

export type EngineConfig = SettingValues<typeof engineSettings>;

/** Why the basic component runs this collective; undefined if UCG does. */
export function whyBasic(collective: Collective, config: EngineConfig): string | undefined {
  if (!config.ucgAllowed) return 'the MCA parameter coll leaves ucg out';
  if (config.priority < BASIC_PRIORITY) return `coll_ucg_priority is below ${BASIC_PRIORITY}`;
  return config.disabled.includes(collective) ? 'coll_ucg_disable_coll lists it' : undefined;
}
