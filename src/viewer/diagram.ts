import { PRESETS } from '../sim/platform.js';
import { builtInRegistry } from '../ucg/registry.js';
import { overviewSvg, roundSvg } from './drawing/sheets.js';
import { Scene } from './story/scene.js';
import { integerIn, readSetup, type Fields, type Kit } from './story/setup.js';
import { tell, type Story } from './story/story.js';

const BUILT_IN_KIT: Kit = { registry: builtInRegistry, platforms: Object.values(PRESETS) };

/** @param fields such as `{ collective: 'allreduce', algorithm: 'ring', ranks: '4' }` */
export function storyOf(fields: Fields, kit: Kit = BUILT_IN_KIT): Story {
  const scene = new Scene(readSetup(fields, kit), kit);
  return tell(scene, scene.choose(scene.setup.algorithm));
}

export function checkStep({ lastRound }: Story, step: number): number {
  return integerIn('the step', 0, lastRound)(String(step));
}

/** An SVG file: all of a run's messages, or one step's messages and the buffers after it. */
export function diagramSvg(story: Story, step?: number): string {
  return step === undefined ? overviewSvg(story) : roundSvg(story, checkStep(story, step));
}
