// Which of Open MPI's collective components runs a call: UCG, tuned or basic.
import {
  integerType,
  MalformedValue,
  readSettings,
  type Environment,
  type SettingType,
  type SettingValues,
} from '../../ucs/settings.js';
import { didYouMean } from '../../ucs/suggest.js';
import { COLLECTIVES, type Collective } from '../collectives.js';

/** `--mca NAME VALUE` reaches a rank as this prefix and NAME. */
export const MCA_PREFIX = 'OMPI_MCA_';
export const TUNED_PREFIX = `${MCA_PREFIX}coll_tuned_`;

/** That of Open MPI's tuned component. Below it, UCG gives way. */
const USUAL_PRIORITY = 30;
/** That of Open MPI's basic component, which tuned must exceed. */
const LEAST_PRIORITY = 10;

export interface Component {
  readonly name: 'ucg' | 'tuned' | 'basic';
  /** Why it is not UCG. */
  readonly reason?: string;
}

export interface ComponentList {
  readonly names: readonly string[];
  /** The names are those to leave out. */
  readonly negated: boolean;
}

function namesIn(list: string): string[] {
  const names = list.toLowerCase().split(',');
  return names.map((name) => name.trim()).filter((name) => name !== '');
}

const listType: SettingType<ComponentList> = {
  form: 'components to use, such as ucg,basic, or to leave out, such as ^ucg',
  parse(text) {
    if (text.lastIndexOf('^') > 0) throw new MalformedValue('^ may only stand first');
    return { names: namesIn(text.replace('^', '')), negated: text === '' || text.startsWith('^') };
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

const optionalInteger: SettingType<number | null> = {
  form: 'an integer',
  parse: (text) => (text === '' ? null : integerType().parse(text)),
};

export const componentSettings = {
  components: {
    name: `${MCA_PREFIX}coll`,
    type: listType,
    default: '',
    help: "The collective components. With tuned and without ucg, Open MPI's algorithms run. With neither, the basic component runs plain linear ones.",
  },
  priority: {
    name: `${MCA_PREFIX}coll_ucg_priority`,
    type: integerType(),
    default: '90',
    help: `UCG's priority. Below ${USUAL_PRIORITY}, it gives way.`,
  },
  tunedPriority: {
    name: `${TUNED_PREFIX}priority`,
    type: optionalInteger,
    default: '',
    help: `The tuned component runs if this is above UCG's priority. Unset, it is ${USUAL_PRIORITY} if coll names tuned or another coll_tuned setting is given.`,
  },
  disabled: {
    name: `${MCA_PREFIX}coll_ucg_disable_coll`,
    type: collectivesType,
    default: '',
    help: 'The collectives that UCG leaves to the next component.',
  },
};

export interface ComponentConfig extends SettingValues<typeof componentSettings> {
  readonly hasTunedSettings: boolean;
}

export function tunedSettingsIn(env: Environment): string[] {
  return Object.keys(env).filter((name) => name.startsWith(TUNED_PREFIX) && env[name]);
}

export function readComponents(env: Environment): ComponentConfig {
  const hasTunedSettings = tunedSettingsIn(env).length > 0;
  return { ...readSettings(componentSettings, env), hasTunedSettings };
}

function allows({ names, negated }: ComponentList, component: string): boolean {
  return names.includes(component) !== negated;
}

function whyNotUcg(collective: Collective, config: ComponentConfig): string | undefined {
  if (!allows(config.components, 'ucg')) return 'the MCA parameter coll leaves ucg out';
  const rival = Math.max(LEAST_PRIORITY, config.tunedPriority ?? USUAL_PRIORITY);
  const least = Math.min(rival, USUAL_PRIORITY);
  if (config.priority < least) return `coll_ucg_priority is below ${least}`;
  return config.disabled.includes(collective) ? 'coll_ucg_disable_coll lists it' : undefined;
}

/** Unlike in Open MPI, tuned takes part only if it is asked for: `^ucg` alone means basic. */
function priorityOfTuned({ components, tunedPriority, hasTunedSettings }: ComponentConfig): number {
  if (!allows(components, 'tuned')) return -Infinity;
  const isAskedFor = !components.negated || (hasTunedSettings && allows(components, 'ucg'));
  return tunedPriority ?? (isAskedFor ? USUAL_PRIORITY : -Infinity);
}

export function componentFor(collective: Collective, config: ComponentConfig): Component {
  const reason = whyNotUcg(collective, config);
  const priority = priorityOfTuned(config);
  if (reason !== undefined) return { name: priority > LEAST_PRIORITY ? 'tuned' : 'basic', reason };
  if (priority <= config.priority) return { name: 'ucg' };
  return { name: 'tuned', reason: 'coll_tuned_priority is above coll_ucg_priority' };
}
