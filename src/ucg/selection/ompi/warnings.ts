// Open MPI passes over a setting that cannot apply in silence. We say why it has no effect.
import { readSetting, type Setting } from '../../../ucs/settings.js';
import { didYouMean } from '../../../ucs/suggest.js';
import type { CallName } from '../../collectives.js';
import { componentSettings, MCA_PREFIX, tunedSettingsIn, type Component } from '../components.js';
import { sizesOf } from '../policy.js';
import {
  allTunedSettings,
  dynamicRules,
  listTuned,
  RULE_PARAMETERS,
  rulesFilename,
  settingsOf,
  TUNED_CALLS,
} from './settings.js';
import type { TunedRules } from './tuned-rules.js';

type ComponentOf = (name: CallName) => Component;

const asTyped = (name: string): string => name.replace(MCA_PREFIX, '');

const NOT_DYNAMIC = `it needs --mca ${asTyped(dynamicRules.name)} 1`;

function whyIdle({ name, reason }: Component): string | undefined {
  if (name === 'tuned') return undefined;
  if (name === 'ucg' && reason) return `${reason}, so the tuned component does not run`;
  return `the ${name} component runs in place of tuned; give --mca coll tuned,basic`;
}

function whyUnknown(name: string): string {
  const [, call, suffix] =
    /^coll_tuned_(\w+?)_algorithm(?:_(segmentsize|\w+_fanout|max_requests))?$/.exec(name) ?? [];
  if (/^(alltoall[vw]|(ex)?scan|reduce_scatter_block|gatherv|scatterv)$/.test(call)) {
    return `we do not have Open MPI's ${call} algorithms`;
  }
  if (suffix && TUNED_CALLS.some((each) => each === call.replace('_', ''))) {
    return `none of Open MPI's ${call} algorithms reads it`;
  }
  const known = [...allTunedSettings(), componentSettings.tunedPriority].map((each) =>
    asTyped(each.name),
  );
  return `it is not a setting here; ${didYouMean(name, known, 'see ucg info')}`;
}

/** Why nothing is forced, or the forced algorithm never gets its turn. */
function whyNotForced(tuned: TunedRules, name: CallName): string | undefined {
  if (!tuned.isDynamic) return NOT_DYNAMIC;
  const setting = settingsOf(name).algorithm;
  if (tuned.named(name) === undefined) {
    const text = readSetting(setting, tuned.env);
    if (/^(0*|ignore)$/i.test(text))
      return `it goes with ${asTyped(setting.name)}, which is not set`;
    return `${name} has no algorithm ${JSON.stringify(text)} (it has ${listTuned(name)})`;
  }
  const ranges = tuned
    .fileRules(name)
    .map(({ rule }) => sizesOf({ bytes: rule.totalBytes ?? rule.bytes }));
  const coveredUpTo = ranges.reduce((end, [from, to]) => (from === end ? to : end), 0);
  return coveredUpTo === Infinity ? 'the rules file decides at every size' : undefined;
}

function* callReasons(
  tuned: TunedRules,
  name: CallName,
  idle?: string,
): Generator<[Setting<unknown>, string | undefined]> {
  const { algorithm, parameters } = settingsOf(name);
  const notForced = idle ?? whyNotForced(tuned, name);
  const forced = tuned.named(name);
  if (!/^(0*|ignore)$/i.test(readSetting(algorithm, tuned.env))) yield [algorithm, notForced];
  for (const [key, setting] of parameters) {
    if (`${readSetting(setting, tuned.env)}` === setting.default) continue;
    const unread =
      forced && !(key in (forced.parameters ?? {})) ? `${forced.name} does not read it` : undefined;
    // The radix and the limit on sends also hold for what the rules file chooses.
    const onlyForced =
      RULE_PARAMETERS.includes(key) || (!notForced && tuned.fileRules(name).length === 0);
    yield [setting, onlyForced ? (notForced ?? unread) : idle];
  }
}

function* reasons(
  tuned: TunedRules,
  componentOf: ComponentOf,
): Generator<[Setting<unknown>, string | undefined]> {
  const idle = TUNED_CALLS.map((name) => whyIdle(componentOf(name)));
  const neverRuns = idle.includes(undefined) ? undefined : idle[0];
  const { tunedPriority } = componentSettings;
  if (neverRuns && tuned.env[tunedPriority.name]) {
    yield [tunedPriority, "coll leaves tuned out, or another component's priority is as high"];
  }
  if (tuned.isDynamic) yield [dynamicRules, neverRuns];
  if (readSetting(rulesFilename, tuned.env) !== '') {
    const unread = tuned.file ? undefined : 'no file can be read here';
    yield [rulesFilename, neverRuns ?? (tuned.isDynamic ? unread : NOT_DYNAMIC)];
  }
  for (const [index, name] of TUNED_CALLS.entries()) yield* callReasons(tuned, name, idle[index]);
}

export function tunedWarnings(tuned: TunedRules, componentOf: ComponentOf): string[] {
  const given = tunedSettingsIn(tuned.env);
  if (given.length === 0) return [];
  const known = [...allTunedSettings(), componentSettings.tunedPriority].map(({ name }) => name);
  const unknown = given.filter((name) => !known.includes(name)).map(asTyped);
  const runs = TUNED_CALLS.some((name) => componentOf(name).name === 'tuned');
  return [
    ...unknown.map((name) => `${name} has no effect; ${whyUnknown(name)}`),
    ...[...reasons(tuned, componentOf)].flatMap(([{ name }, reason]) =>
      reason ? `${asTyped(name)} has no effect; ${reason}` : [],
    ),
    ...(runs ? (tuned.file?.warnings ?? []) : []),
  ];
}
