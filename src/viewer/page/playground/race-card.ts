import { drawRace } from '../../drawing/race.js';
import { formatBytes } from '../../drawing/units.js';
import { racing, type Race } from '../../story/curves.js';
import { describeSetup } from '../../story/narration.js';
import type { Scene } from '../../story/scene.js';
import { html } from '../dom.js';
import { Figure } from './figure.js';
import { runnerOf, worthTiming } from './runners.js';

function describeRace({ curves, leader, crossovers }: Race): string {
  if (curves.length < 2) return 'Put a working algorithm beside it to find where the two cross.';
  if (leader === undefined) return 'Neither is faster at any size where both run.';
  if (crossovers.length === 0)
    return `No crossover: ${leader} is never the slower where both are drawn.`;
  const turns = crossovers.map(({ bytes, winner }) => `${winner} from about ${formatBytes(bytes)}`);
  return `Crossover: ${leader} is faster on short messages, and ${turns.join(', then ')}.`;
}

/** The time of the chosen algorithms at every size. */
export class RaceCard {
  readonly element: HTMLElement;
  private readonly figure: Figure;
  private drawnWidth = 0;

  constructor(
    private readonly scene: Scene,
    private readonly race: Race,
  ) {
    const { platform } = scene.setup;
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
    this.figure.show(size, () => drawRace(this.race, this.scene.setup.bytes, size));
  }
}

/** There is none for a barrier, which has no size, or for algorithms that are wrong. */
export function* raceCard(
  scene: Scene,
  names: readonly string[],
): Generator<void, RaceCard | undefined> {
  const runners = [...new Set(names)].filter((name) => worthTiming(scene, name)).map(runnerOf);
  if (runners.length === 0 || scene.setup.collective === 'barrier') return undefined;
  return new RaceCard(scene, yield* racing(scene, runners));
}
