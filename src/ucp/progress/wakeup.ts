/** Lets a program sleep until its worker has news. Each piece of news is reported once. */
export class Wakeup {
  /** Whether something has happened that `progress`, `arm` and `wait` have not reported. */
  unseen = false;
  private signalled = false;
  private sleepers: (() => void)[] | undefined = undefined;

  constructor(private readonly eventMask: number) {}

  note(events: number): void {
    if ((events & this.eventMask) !== 0) this.unseen = !this.wake();
  }

  signal(): void {
    this.signalled = !this.wake();
  }

  /** False if there is news, which then counts as reported. */
  arm(): boolean {
    const quiet = !this.unseen && !this.signalled;
    this.unseen = this.signalled = false;
    return quiet;
  }

  wait(): Promise<void> {
    if (!this.arm()) return Promise.resolve();
    return new Promise((resolve) => (this.sleepers ??= []).push(resolve));
  }

  private wake(): boolean {
    const { sleepers } = this;
    if (sleepers === undefined) return false;
    this.sleepers = undefined;
    for (const wake of sleepers) wake();
    return true;
  }
}
