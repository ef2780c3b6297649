// Every message of a collective carries a stamp: a hash of all that the ranks must agree on. So a
// receiver can tell that the sender is in a different call, at the price of no further message.
import { COLLECTIVE_TRAITS } from '../collectives.js';
import { parameterValues } from '../parameters.js';
import { degreeSettings, type Choice, type DegreeName } from '../tuning.js';
import type { Invocation } from './workspace.js';

export const DEGREE_NAMES = Object.keys(degreeSettings) as DegreeName[];

const nameHashes = new Map<string, number>();
const choiceHashes = new WeakMap<Choice, number>();

/** Adds an integer to a hash. Thirty bits come out, which V8 keeps as a small integer. */
export function mix(hash: number, value: number): number {
  const product = Math.imul(Math.imul(hash, 0x2c1b3c6d) + value + 1, 0x9e3779b1 | 0);
  return (product ^ (product >>> 15)) & 0x3fffffff;
}

function hashOfName(name: string): number {
  let hash = nameHashes.get(name);
  if (hash === undefined) {
    hash = Array.from(name, (letter) => letter.charCodeAt(0)).reduce(mix, 0);
    nameHashes.set(name, hash);
  }
  return hash;
}

function hashOfChoice(choice: Choice): number {
  let hash = choiceHashes.get(choice);
  if (hash === undefined) {
    const { algorithm, tuning } = choice;
    const parameters = Object.values(parameterValues(algorithm, tuning.parameters));
    const inner = Object.values(tuning.inner ?? {}).map(hashOfChoice);
    const degrees = DEGREE_NAMES.map((name) => tuning[name]);
    hash = [...degrees, ...parameters, ...inner].reduce(mix, algorithm.id);
    choiceHashes.set(choice, hash);
  }
  return hash;
}

/** Leaves out what may differ: being in place, displacements, and counts that only a root knows. */
export function stampOf({ call, caller, type, reduction }: Invocation, choice: Choice): number {
  let stamp = mix(hashOfName(caller ?? call.collective), hashOfName(type.name));
  stamp = mix(mix(stamp, call.root), hashOfChoice(choice));
  if (reduction) {
    stamp = mix(mix(stamp, hashOfName(reduction.name)), reduction.width);
    stamp = mix(stamp, reduction.commutative ? 1 : 0);
  }
  if (!COLLECTIVE_TRAITS[call.collective].sized) return stamp;
  if (call.blocks === undefined) return mix(stamp, call.count);
  const { counts } = call.blocks;
  for (let rank = 0; rank < counts.length; rank++) stamp = mix(stamp, counts[rank]);
  return stamp;
}
