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
  const stepOf = (rank: number, index: number): TimedStep | undefined =>
    timeline.steps[rank][index + 1];
  const waits = longestWaits(timeline);
  const steps: TimedStep[] = [];
  const messages: TimedMessage[] = [];

  let step: TimedStep | undefined = timeline.steps
    .map((own) => own[own.length - 1])
    .reduce((latest, last) => (last.endUs > latest.endUs ? last : latest));
  while (step !== undefined) {
    if (step.kind !== 'idle') steps.push(step);
    const message: TimedMessage | undefined = waits.get(step)?.message;
    if (message) messages.push(message);
    if (!message) step = stepOf(step.rank, step.index - 1);
    else if (message.rendezvous && message.recvPostedUs > message.sendPostedUs) {
      step = stepOf(message.dst, message.recvStep - 1);
    } else step = stepOf(message.src, message.sendStep - 1);
  }
  return { steps: steps.reverse(), messages: messages.reverse() };
}

/** For each step that had to wait, the message that it waited for last. */
function longestWaits({ steps, messages }: Timeline): Map<TimedStep, Wait> {
  const waits = new Map<TimedStep, Wait>();
  const note = (step: TimedStep, wait: Wait): void => {
    if (wait.untilUs > (waits.get(step)?.untilUs ?? step.startUs)) waits.set(step, wait);
  };
  for (const message of messages) {
    note(steps[message.dst][message.recvStep + 1], { message, untilUs: message.arrivedUs });
    note(steps[message.src][message.sendStep + 1], { message, untilUs: message.sentUs });
  }
  return waits;
}
