import { builtInRegistry } from '../../../ucg/registry.js';
import { describeRejection, type Candidate } from '../../../ucg/selection/selector.js';
import { messageOf } from '../../../ucs/errors.js';
import { counted } from '../../../ucs/plural.js';
import { drawRace } from '../../drawing/race.js';
import { formatBytes, formatTime } from '../../drawing/units.js';
import { predict, race, type Race, type Runner } from '../../story/curves.js';
import { describeSetup } from '../../story/narration.js';
import type { Scene } from '../../story/scene.js';
import { AUTO } from '../../story/setup.js';
import { tell } from '../../story/story.js';
import { button, html, type Content } from '../dom.js';
import { Figure } from './figure.js';
import { problem, type Go } from './notices.js';

function runnerOf(name: string): Runner {
  return {
    label: name === AUTO ? 'the policy’s pick' : name,
    choiceIn: (scene) => scene.choose(name),
  };
}

/** The simulator would time a user's algorithm that is wrong, and rank it above those that work. */
export function worthTiming(scene: Scene, name: string): boolean {
  try {
    const choice = scene.choose(name);
    if (builtInRegistry.all.includes(choice.algorithm) || scene.obstacle(choice)) return true;
    return tell(scene, choice).fault === undefined;
  } catch {
    return false;
  }
}

function describeRace({ curves, leader, crossovers }: Race): string {
  if (curves.length < 2) return 'Put a working algorithm beside it to find where the two cross.';
  if (leader === undefined) return 'Neither is faster at any size where both run.';
  if (crossovers.length === 0) return `No crossover: ${leader} is never the slower.`;
  const turns = crossovers.map(({ bytes, winner }) => `${winner} from about ${formatBytes(bytes)}`);
  return `Crossover: ${leader} is faster on short messages, and ${turns.join(', then ')}.`;
}

/** The time of the chosen algorithms at every size. */
export class RaceCard {
  readonly element: HTMLElement;
  private readonly figure: Figure;
  private readonly race: Race;
  private drawnWidth = 0;

  constructor(
    private readonly scene: Scene,
    names: readonly string[],
  ) {
    const { platform } = scene.setup;
    this.race = race(scene, names.map(runnerOf));
    this.figure = new Figure('race', () => describeSetup(scene.setup));
    this.element = html(
      'section',
      {},
      html('h2', {}, 'How does size change it?'),
      html('p', { class: 'verdict' }, describeRace(this.race)),
      this.figure.element,
      html('p', { class: 'muted' }, `Platform ${platform.name}. ${platform.description ?? ''}`),
    );
  }

  draw(): void {
    const size = { width: this.figure.width, height: 320 };
    if (size.width === this.drawnWidth) return;
    this.drawnWidth = size.width;
    this.figure.show(drawRace(this.race, this.scene.setup.bytes, size));
  }
}

function describeRule({ origin, score, from, to }: Candidate, scene: Scene): string {
  const { nodes, ppn } = scene.topology.layout;
  if (score === 0) return 'no rule that covers this call can run, which leaves the basic component';
  const bounds = [
    from > 0 && `from ${formatBytes(from)}`,
    to < Infinity && `below ${formatBytes(to)}`,
  ];
  const sizes = bounds.filter(Boolean).join(' and ') || 'of any size';
  const call = `messages ${sizes} on ${counted(nodes, 'node')} of ${counted(ppn, 'rank')}`;
  return `${origin} gives it a score of ${score} for ${call}, and nothing that can run scores higher`;
}

function explainChoice(scene: Scene): [Content[], Candidate?] {
  try {
    const { chosen, rejected } = scene.select();
    const name = html('b', {}, chosen.algorithm.name);
    const reason = html('p', { class: 'verdict' }, name, `: ${describeRule(chosen, scene)}.`);
    const passedOver = rejected.map((each) =>
      html('p', {}, `Passed over: ${describeRejection(each)}.`),
    );
    return [[reason, ...passedOver], chosen];
  } catch (error) {
    return [[problem(messageOf(error))]];
  }
}

/** What the policy picks and why, and how every algorithm of the collective would do. */
export function policyCard(scene: Scene, go: Go): HTMLElement {
  const [explanation, chosen] = explainChoice(scene);
  const entries = scene.kit.registry.of(scene.setup.collective).map((algorithm) => ({
    algorithm,
    obstacle: scene.obstacle(scene.choose(algorithm.name)),
    timeUs: worthTiming(scene, algorithm.name)
      ? predict(scene, runnerOf(algorithm === chosen?.algorithm ? AUTO : algorithm.name))
      : undefined,
  }));
  const slowest = Math.max(...entries.map(({ timeUs }) => timeUs ?? 0)) || 1;
  entries.sort((a, b) => (a.timeUs ?? 2 * slowest) - (b.timeUs ?? 2 * slowest));

  const rows = entries.map(({ algorithm, obstacle, timeUs }) => {
    const { id, name } = algorithm;
    const picked = algorithm === chosen?.algorithm;
    const bar = html('span', { class: 'bar', style: `width: ${(55 * (timeUs ?? 0)) / slowest}%` });
    const refusal = obstacle ? `needs ${obstacle.needs}` : 'is wrong here';
    const result =
      timeUs === undefined
        ? [refusal]
        : [bar, formatTime(timeUs), picked && html('span', { class: 'badge' }, 'picked')];
    return html(
      'tr',
      {},
      html('td', { class: 'muted' }, String(id)),
      html(
        'td',
        {},
        button(name, () => go({ algorithm: name }), { class: 'link' }),
      ),
      html('td', { class: timeUs === undefined ? 'muted' : undefined }, result),
    );
  });
  const head = html(
    'tr',
    {},
    ['id', 'algorithm', 'predicted time'].map((name) => html('th', {}, name)),
  );
  const title = html('h2', {}, 'What does the policy pick?');
  return html('section', { class: 'policy' }, title, explanation, html('table', {}, head, rows));
}
