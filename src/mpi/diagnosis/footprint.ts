import type { BlockLayout } from '../../ucg/call.js';
import type { TypedArray } from '../../ucg/data/element-types.js';
import type { Invocation } from '../../ucg/engine/workspace.js';

const WORD = 4;

/** A stretch of elements, or of bytes. */
export type Run = readonly [start: number, end: number];

/** The bytes of an array that a call reads or writes. */
export class Footprint {
  readonly bytes: number;
  private readonly memory: ArrayBufferLike;
  /** In ascending order of their starts. */
  private readonly runs: Run[] = [];

  constructor(array: TypedArray, elements: readonly Run[] = [[0, array.length]]) {
    const { buffer, byteOffset, BYTES_PER_ELEMENT: size } = array;
    let bytes = 0;
    for (const run of elements) {
      if (run[1] > run[0]) this.runs.push([byteOffset + run[0] * size, byteOffset + run[1] * size]);
      bytes += (run[1] - run[0]) * size;
    }
    this.memory = buffer;
    this.bytes = bytes;
  }

  overlaps(other: Footprint | undefined): boolean {
    if (other?.memory !== this.memory) return false;
    const [ours, theirs] = [this.runs, other.runs];
    for (let i = 0, j = 0; i < ours.length && j < theirs.length;) {
      if (ours[i][1] <= theirs[j][0]) i++;
      else if (theirs[j][1] <= ours[i][0]) j++;
      else return true;
    }
    return false;
  }

  /** Of every word, or of about so many, evenly spread. Memory that has been given away has none. */
  checksum(samples = Infinity): number | undefined {
    const { memory, runs } = this;
    if (memory.byteLength < (runs.at(-1)?.[1] ?? 1)) return undefined;
    const words = new Int32Array(memory, 0, Math.floor(memory.byteLength / WORD));
    const runStep = Math.max(1, Math.floor(runs.length / samples));
    const wordStep = Math.max(1, Math.floor(this.bytes / runStep / WORD / samples));
    let sum = 0;
    for (let index = 0; index < runs.length; index += runStep) {
      const { 0: start, 1: end } = runs[index];
      sum =
        start % WORD === 0 && end % WORD === 0
          ? stir(sum, words, start / WORD, end / WORD, wordStep)
          : stir(sum, new Uint8Array(memory), start, end, WORD * (wordStep - 1) + 1);
    }
    return sum;
  }
}

/** Each turn can be undone, so a change to any one value changes the sum. */
function stir(
  sum: number,
  values: ArrayLike<number>,
  from: number,
  to: number,
  step: number,
): number {
  for (let at = from; at < to; at += step) {
    sum = Math.imul(sum ^ values[at], 0x2c1b3c6d);
    sum ^= sum >>> 15;
  }
  return sum;
}

/** The memory that belongs to a call until it ends. */
export interface Claim {
  readonly reads?: Footprint;
  readonly writes?: Footprint;
  /** Once it has been aborted, the memory is free again. */
  readonly signal?: AbortSignal;
}

function runsOf({ counts, displs }: BlockLayout, width: number): Run[] {
  return Array.from(counts, (count, rank): Run => [
    displs[rank] * width,
    (displs[rank] + count) * width,
  ]).sort((a, b) => a[0] - b[0]);
}

/** Leaves out gaps between blocks and a buffer's spare end, which other calls may rightly use. */
export function claimOf({ call, type, input, output }: Invocation, rank: number): Claim {
  const { collective, count, blocks, sendBlocks, inPlace, root } = call;
  const width = call.elementSize / type.size;
  const own: Run[] = [[0, count * width]];
  const all = blocks ? runsOf(blocks, width) : own;
  const scatters = collective === 'scatterv' || collective === 'reducescatter';
  const sent = sendBlocks ? runsOf(sendBlocks, width) : scatters ? all : own;
  const reads = input && new Footprint(input, sent);
  const writes = output && new Footprint(output, scatters && !inPlace ? own : all);
  const getsNothing =
    (collective === 'bcast' && rank === root) || (collective === 'exscan' && rank === 0);
  return getsNothing ? { reads: reads ?? writes } : { reads, writes };
}
