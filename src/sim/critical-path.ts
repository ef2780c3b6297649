import type { TimedMessage, TimedStep, Timeline } from './timeline.js';

export interface CriticalPath {
  /** Both in order of time. Idle steps are left out. */
  readonly steps: readonly Readonly<TimedStep>[];
  readonly messages: readonly Readonly<TimedMessage>[];
}

interface Wait {
  readonly message: TimedMessage;
  readonly untilUs: number;
}

/** The chain of steps and messages that the last rank to finish was waiting on. */
export function criticalPath(timeline: Timeline): CriticalPath {
  const before = (rank: number, index: number): TimedStep | undefined =>
    stepBefore(timeline.steps[rank], index);
  const waits = longestWaits(timeline);
  const steps: TimedStep[] = [];
  const messages: TimedMessage[] = [];

  let step: TimedStep | undefined = timeline.steps
    .map((own) => own.reduce((latest, each) => (each.endUs >= latest.endUs ? each : latest)))
    .reduce((latest, last) => (last.endUs > latest.endUs ? last : latest));
  while (step !== undefined) {
    if (step.kind !== 'idle') steps.push(step);
    const message: TimedMessage | undefined = waits.get(step)?.message;
    if (message) messages.push(message);
    if (!message) step = before(step.rank, step.index);
    else if (message.rendezvous && message.recvPostedUs > message.sendPostedUs) {
      step = before(message.dst, message.recvStep);
    } else step = before(message.src, message.sendStep);
  }
  return { steps: steps.reverse(), messages: messages.reverse() };
}

/** The step, of any of the rank's strands, whose end let this one begin. */
function stepBefore(own: readonly TimedStep[], index: number): TimedStep | undefined {
  const { startUs } = own[index + 1];
  let latest: TimedStep | undefined;
  for (let place = index; place >= 0 && latest?.endUs !== startUs; place--) {
    const { endUs } = own[place];
    if (endUs <= startUs && endUs > (latest?.endUs ?? -1)) latest = own[place];
  }
  return latest;
}

/** For each step that had to wait, the message that it waited for last. */
function longestWaits({ steps, messages }: Timeline): Map<TimedStep, Wait> {
  const waits = new Map<TimedStep, Wait>();
  const note = (step: TimedStep, wait: Wait): void => {
    if (wait.untilUs > (waits.get(step)?.untilUs ?? step.startUs)) waits.set(step, wait);
  };
  for (const message of messages) {
    note(steps[message.dst][message.recvWaitStep + 1], { message, untilUs: message.arrivedUs });
    note(steps[message.src][message.sendWaitStep + 1], { message, untilUs: message.sentUs });
  }
  return waits;
}
