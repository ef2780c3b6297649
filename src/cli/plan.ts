import { labelOf } from '../lab/choice.js';
import { explain, type Explanation } from '../lab/plan/explain.js';
import { sizeMap, type SizeRange } from '../lab/plan/size-map.js';
import type { Scenario } from '../sim/scenario.js';
import { describeCluster, describeSizes } from '../lab/words.js';
import { COLLECTIVE_TRAITS } from '../ucg/collectives.js';
import { counted } from '../ucs/plural.js';
import { newCommand, parseArguments, printJson } from './flags.js';
import { readScenario, withScenarioFlags, type ScenarioFlags } from './lab/scenario-flags.js';
import { formatTable } from './table.js';

function describeSize({ collective }: Scenario, { messageBytes, count }: Explanation): string {
  const { sized, vector } = COLLECTIVE_TRAITS[collective];
  if (collective === 'barrier') return '0 bytes, since a barrier has no data';
  if (!sized) return "0 bytes, since no size of this collective's is known to every rank";
  return `${messageBytes} bytes (${counted(count, 'element')})${vector ? ', the mean block' : ''}`;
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

export async function main(args: string[]): Promise<number> {
  const command = withScenarioFlags(
    newCommand('plan', 'Say which algorithm runs and why; without --bytes, at every size.'),
  );
  if (!parseArguments(command, args)) return 0;
  const { json } = command.opts<ScenarioFlags>();
  const query = await readScenario(command);
  const { collective, nodes, ppn, bytes } = query;

  if (bytes === undefined && COLLECTIVE_TRAITS[collective].sized) {
    const ranges = sizeMap(query);
    if (json) printJson({ collective, nodes, ppn, ranges });
    else console.log(formatMap(query, ranges));
  } else {
    const plan = explain(query);
    if (json) printJson({ collective, nodes, ppn, ...plan });
    else console.log(formatExplanation(query, plan));
  }
  return 0;
}
