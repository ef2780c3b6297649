/** Opens once so many have arrived, or breaks. */
export class Gate {
  isBroken = false;
  private open: () => void = () => undefined;
  private reject: (error: unknown) => void = () => undefined;
  readonly opened = new Promise<void>((resolve, reject) => {
    [this.open, this.reject] = [resolve, reject];
  });

  constructor(private missing: number) {
    // It may break before anyone has arrived to hear of it.
    this.opened.catch(() => undefined);
  }

  arrive(): void {
    if (--this.missing === 0) this.open();
  }

  pass(): Promise<void> {
    this.arrive();
    return this.opened;
  }

  break(error: unknown): void {
    this.isBroken = true;
    this.reject(error);
  }
}
