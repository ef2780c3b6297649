const POLL_US = 0.1;
/** So many polls in a row take just that. */
const EXACT_POLLS = 1000;
/** Each further one takes this share of its loop's time, so that a long wait needs few of them. */
const POLL_SHARE = 0.01;
const LONGEST_POLL_US = 1000;

/** A rank's run of polls with nothing between them: no computing, and no message that comes or goes. */
export class PollLoop {
  /** Hears of a loop that was hurried on as if it waited, and then ended with nothing to show for it. */
  onGivenUp: (polls: number) => void = () => undefined;
  private polls = 0;
  private loopUs = 0;
  /** Between two hurried polls, so it may be waiting for a deadline. */
  private readsClock = false;
  private hasRead = false;

  /** How long the next poll takes. */
  next(): number {
    this.readsClock ||= this.hasRead;
    const hurriedUs = ++this.polls > EXACT_POLLS ? POLL_SHARE * this.loopUs : POLL_US;
    const durationUs = Math.min(hurriedUs, LONGEST_POLL_US);
    this.loopUs += durationUs;
    return durationUs;
  }

  clockWasRead(): void {
    this.hasRead = this.polls > EXACT_POLLS;
  }

  /** The rank has gone on to something else. */
  leave(): void {
    if (this.polls > EXACT_POLLS && !this.readsClock) this.onGivenUp(this.polls);
    this.restart();
  }

  restart(): void {
    this.polls = this.loopUs = 0;
    this.readsClock = this.hasRead = false;
  }
}
