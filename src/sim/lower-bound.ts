import { isBatch } from '../ucg/steps.js';
import { programOf, type Job } from './job.js';
import { transferUs, type Platform } from './platform.js';

/**
 * Whether rank 0 alone is busy for longer than `limitUs`, even if it never waits. That rules out
 * a ring on thousands of ranks without simulating its millions of messages.
 */
export function surelyTakesLonger(job: Job, platform: Platform, limitUs: number): boolean {
  const { elementSize } = job.callOf(0);
  let busyUs = 0;
  for (const step of programOf(job, 0).steps) {
    let overheadUs = 0;
    let sendingUs = 0;
    for (const action of isBatch(step) ? step : [step]) {
      if (action?.kind === 'recvValues') return false;
      if (action?.kind === 'reduce') {
        busyUs += transferUs(action.into.count * elementSize, platform.reduceGBps);
      }
      if (action?.kind !== 'send' && action?.kind !== 'recv') continue;
      const link = platform.levels[job.topology.levelBetween(0, action.peer)];
      const bytes = action.kind === 'send' ? action.region.count * elementSize : 0;
      overheadUs += link.overheadUs;
      sendingUs = Math.max(sendingUs, transferUs(bytes, link.bandwidthGBps));
    }
    busyUs += Math.max(overheadUs, sendingUs);
    if (busyUs > limitUs) return true;
  }
  return false;
}
