import { builtInRegistry } from '../../../ucg/registry.js';
import type { Runner } from '../../story/curves.js';
import type { Scene } from '../../story/scene.js';
import { AUTO } from '../../story/setup.js';
import { tell } from '../../story/story.js';

export function runnerOf(name: string): Runner {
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
