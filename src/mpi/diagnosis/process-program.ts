import { Socket } from 'node:net';
import type { Runtime } from '../runtime.js';
import { lineIn, type Stack } from './call-site.js';
import type { Program } from './inspect.js';

const ASLEEP_FOR_MS = 1500;
const ASLEEP_AT_A_LINE_MS = 100;
const ASLEEP_CPU_SHARE = 0.03;

/** In milliseconds. `performance` is not used, as loading it would slow every rank's start. */
function readClocks(): { time: number; cpu: number } {
  const { user, system } = process.cpuUsage();
  return { time: 1000 * process.uptime(), cpu: (user + system) / 1000 };
}

/** A rank's program when it has the whole process to itself. */
export class ProcessProgram implements Program {
  private lastLook = readClocks();

  constructor(private readonly runtime: Runtime) {}

  /** Whether Node would stay alive for the program's own sake. */
  get busy(): boolean {
    // A pipe or a terminal is listed even when nothing is being written to it.
    const outputs = [process.stdout, process.stderr].filter((each) => each instanceof Socket);
    const keepAlive = this.runtime.sleepers.all.size > 0 ? 1 : 0;
    return process.getActiveResourcesInfo().length > outputs.length + keepAlive;
  }

  /** A program that uses `then` leaves no line on the stack, and is given longer to show life. */
  isHeldUpBy(awaiters: Stack): boolean {
    const hasLine = lineIn(awaiters) !== undefined;
    if (this.busy) return hasLine;
    return this.isAsleep(hasLine ? ASLEEP_AT_A_LINE_MS : ASLEEP_FOR_MS);
  }

  /** Node does not list the work of its thread pool, such as hashing, but that takes CPU time. */
  private isAsleep(leastMs: number): boolean {
    const look = readClocks();
    const elapsed = look.time - this.lastLook.time;
    if (elapsed < leastMs) return false;
    const share = (look.cpu - this.lastLook.cpu) / elapsed;
    this.lastLook = look;
    return share < ASLEEP_CPU_SHARE;
  }
}
