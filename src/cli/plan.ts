import { labelOf } from '../lab/choice.js';
import type { EngineOptions } from '../lab/engine-options.js';
import { explain, type Explanation } from '../lab/plan/explain.js';
import { sizeMap, type SizeRange } from '../lab/plan/size-map.js';
import type { Scenario } from '../sim/scenario.js';
import { describeCluster, describeSizes } from '../lab/words.js';
import { COLLECTIVE_TRAITS, kindOf } from '../ucg/collectives.js';
import { LIBRARIES, LIBRARY_TITLES } from '../ucg/library.js';
import { counted } from '../ucs/plural.js';
import { newCommand, parseArguments, printJson } from './flags.js';
import { readScenario, withScenarioFlags, type ScenarioFlags } from './lab/scenario-flags.js';
import { formatTable } from './table.js';

function describeSize({ collective }: Scenario, { messageBytes, count }: Explanation): string {
  const { sized, vector } = COLLECTIVE_TRAITS[collective];
  if (collective === 'barrier') return '0 bytes, since a barrier has no data';
  if (!sized) return "0 bytes, since no size of this collective's is known to every rank";
  const block = kindOf(collective).regular ? ', one block' : ', the mean block';
  return `${messageBytes} bytes (${counted(count, 'element')})${vector ? block : ''}`;
}

function formatExplanation(scenario: Scenario, plan: Explanation): string {
  const rows = plan.rules.map((rule) => [
    rule.score,
    labelOf(rule),
    describeSizes(rule.bytes),
    rule.origin,
    rule.needs === undefined ? rule.outcome : `${rule.outcome}: needs ${rule.needs}`,
  ]);
  return [
    `${scenario.collective} on ${describeCluster(scenario)} runs ${plan.algorithm} ${plan.name}.`,
    `Message size: ${describeSize(scenario, plan)}.`,
    ...Object.entries(plan.degrees).map(([name, degree]) => `Degree ${name}: ${degree}.`),
    ...Object.entries(plan.parameters ?? {}).map(([name, value]) => `Parameter ${name}: ${value}.`),
    ...(plan.inner ?? []).map(
      (part) => `Its ${part.collective} runs ${labelOf(part)}, from ${part.origin}.`,
    ),
    '',
    formatTable(['score', 'algorithm', 'bytes', 'origin', 'outcome'], rows),
  ].join('\n');
}

function remarksOn({ passedOver, otherwise }: SizeRange): string {
  return [
    ...passedOver.map((rule) => `${rule.algorithm} ${rule.name} needs ${rule.needs}`),
    ...(otherwise ? [`without ${otherwise.needs}: ${labelOf(otherwise)}`] : []),
  ].join('; ');
}

function formatMap(scenario: Scenario, ranges: readonly SizeRange[]): string {
  const rows = ranges.map((range) => [
    describeSizes(range.bytes),
    labelOf(range),
    range.score,
    range.origin,
    remarksOn(range),
  ]);
  const header = ['bytes', 'algorithm', 'score', 'origin'];
  return [
    `${scenario.collective} on ${describeCluster(scenario)}. A range's upper end is exclusive.`,
    '',
    formatTable(ranges.some(remarksOn) ? [...header, 'fallbacks'] : header, rows),
  ].join('\n');
}

/** What one library runs: as data, and as text. */
function planOf(query: Scenario & EngineOptions): [object, string] {
  if (query.bytes === undefined && COLLECTIVE_TRAITS[query.collective].sized) {
    const ranges = sizeMap(query);
    return [{ ranges }, formatMap(query, ranges)];
  }
  const plan = explain(query);
  return [plan, formatExplanation(query, plan)];
}

export async function main(args: string[]): Promise<number> {
  const command = withScenarioFlags(
    newCommand('plan', 'Say which algorithm runs and why; without --bytes, at every size.'),
  );
  if (!parseArguments(command, args)) return 0;
  const { json } = command.opts<ScenarioFlags>();
  const query = await readScenario(command);
  const { collective, nodes, ppn, policy } = query;
  const own = typeof policy === 'object' ? policy.library : undefined;
  if (query.library !== 'all' || own) {
    const [plan, text] = planOf(query);
    if (json) printJson({ collective, nodes, ppn, ...plan });
    else console.log(text);
    return 0;
  }
  const plans = LIBRARIES.map((library) => [library, ...planOf({ ...query, library })] as const);
  if (json) printJson({ collective, nodes, ppn, libraries: Object.fromEntries(plans) });
  else
    console.log(
      plans.map(([library, , text]) => `${LIBRARY_TITLES[library]}: ${text}`).join('\n\n'),
    );
  return 0;
}
