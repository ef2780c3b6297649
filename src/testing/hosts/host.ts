// Ranks in one process share its event loop. A host says what it can of who is using that loop.

/** An error that no code of a rank caught. Not every host can tell which rank it came from. */
export type StrayHandler = (thrown: unknown, isThisRanks: boolean) => void;

/** Where one rank's code runs. */
export interface RankScope {
  /** Whether the program may have something of its own going on, such as a timer. */
  readonly busy: boolean;
  /** @param program must not reject */
  run(program: () => Promise<unknown>): Promise<void>;
  /**
   * The run has failed, and the program's calls are about to fail too. Those that it has started
   * but not yet awaited must not count as unhandled rejections.
   */
  abandon(): void;
  /** Stops what the program left running, as the end of a process would. */
  sweep(): void;
}

export interface GarbageTimer {
  /** How long garbage has been collected since the last call. */
  takeMs(): number;
  close(): void;
}

export interface Host {
  /** How long to allow for work that neither `busy` nor `hasPendingRequests` shows. */
  readonly unseenWorkMs: number;
  /** Whether a stack is sure to list the functions that await it. */
  readonly showsAwaiters: boolean;
  /** How long a job must stand still before it is searched for a deadlock. */
  readonly quietMs: number;
  /** Without a handler, stray errors are the process's. */
  newScope(onStray?: StrayHandler): RankScope;
  /** File reads and the like, which are brief and are not told apart by rank. */
  hasPendingRequests(): boolean;
  /** Whether the code that is running may be a rank's. */
  isInsideRank(): boolean;
  timeGarbage?(): GarbageTimer;
}
