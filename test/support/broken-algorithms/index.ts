import { wrongMessages } from './messages.js';
import { wrongOverlaps } from './overlap.js';
import { wrongResults } from './results.js';
import { wrongSteps } from './steps.js';

export const BROKEN = [...wrongResults, ...wrongMessages, ...wrongSteps, ...wrongOverlaps];

/** For `ucg verify`. They share an id, so they are told apart by name. */
export const algorithms = BROKEN.map(({ algorithm }) => algorithm);
