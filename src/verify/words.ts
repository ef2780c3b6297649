import type { Region } from '../ucg/region.js';
import { isBatch, type Step } from '../ucg/steps.js';
import { counted } from '../ucs/plural.js';

const LISTED = 8;

/** Joins the first few items, and counts the rest. */
export function shortList(items: readonly (string | number)[], separator = ', '): string {
  const rest = items.length > LISTED ? [`and ${items.length - LISTED} more`] : [];
  return [...items.slice(0, LISTED), ...rest].join(separator);
}

/** For example `output[2:4]`, which is elements 2 and 3. Scratch buffers count from 1. */
export function describeRegion({ memory, offset, count }: Region): string {
  const name = memory.kind === 'scratch' ? `scratch${memory.index - 1}` : memory.kind;
  return `${name}[${offset}:${offset + count}]`;
}

/** A well-formed step, much as the algorithm wrote it. */
export function describeStep(step: Step): string {
  if (isBatch(step)) return `[${shortList(step.map(describeStep))}]`;
  switch (step.kind) {
    case 'send':
    case 'recv':
      return `${step.kind}(${step.peer}, ${describeRegion(step.region)})`;
    case 'sendValues':
    case 'recvValues':
      return `${step.kind}(${step.peer}, ${counted(step.values.length, 'value')})`;
    case 'reduce':
      return `reduce(${[step.left, step.right, step.into].map(describeRegion).join(', ')})`;
    case 'copy':
      return `copy(${describeRegion(step.from)}, ${describeRegion(step.into)})`;
    case 'start':
    case 'wait':
      return `${step.kind}(${shortList(step.transfers.map(describeStep))})`;
    case 'sideBySide':
      return `sideBySide(${counted(step.strands.length, 'schedule')})`;
    case 'phase':
      return `phase(${JSON.stringify(step.description)})`;
  }
}
