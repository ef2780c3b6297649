// All that leans on Node's internals: a socket's `_handle`, and the experimental `node:wasi`. Each
// function looks before it leaps, and its caller has a slower way that needs only the stable API.
import { readSync, writeSync, writevSync } from 'node:fs';
import { createRequire } from 'node:module';
import { Socket, type OnReadOpts, type Server } from 'node:net';
import type * as wasi from 'node:wasi';

interface Handle {
  readonly fd?: number;
  readonly useUserBuffer?: unknown;
  setBlocking?(blocking: boolean): void;
}

type SocketWithHandle = Socket & { _handle?: Handle | null };

/**
 * WASI is there for WebAssembly, but it has two system calls that Node otherwise lacks: a read that
 * says "nothing yet" without an exception, in a third of the time, and `sched_yield`.
 */
interface SystemCalls {
  /** Gives an error number, or 0. The other arguments are addresses in the memory. */
  fd_read(fd: number, vectors: number, vectorCount: number, bytesRead: number): number;
  sched_yield(): number;
}

const PAGE_BYTES = 64 * 1024;
const INBOX_BYTES = 2 * PAGE_BYTES;
const VECTOR_AT = INBOX_BYTES;
const BYTES_READ_AT = VECTOR_AT + 8;

/** What every descriptor's WASI shares. */
class WasiMemory {
  private readonly memory = new WebAssembly.Memory({ initial: 3, maximum: 3 });
  private readonly module = quietly(
    () => createRequire(import.meta.url)('node:wasi') as typeof wasi,
  );
  private readonly view = new DataView(this.memory.buffer);
  readonly inbox = new Uint8Array(this.memory.buffer, 0, INBOX_BYTES);

  constructor() {
    this.view.setUint32(VECTOR_AT + 4, INBOX_BYTES, true);
  }

  get bytesRead(): number {
    return this.view.getInt32(BYTES_READ_AT, true);
  }

  /** A WASI reaches only the descriptors that it is given, so each socket is the stdin of one. */
  callsOn(fd: number): SystemCalls {
    const system = new this.module.WASI({ version: 'preview1', stdin: fd, stdout: fd, stderr: fd });
    system.initialize({ exports: { memory: this.memory } });
    const { fd_read, sched_yield } = system.wasiImport;
    // Optimised code would call them by a short cut in which a garbage collection crashes Node
    // (nodejs/node, "Using fast calls for WASI causes V8 coredump"). V8 takes none through a proxy.
    return { fd_read: new Proxy(fd_read, {}), sched_yield: new Proxy(sched_yield, {}) };
  }
}

/** Node would warn, on every rank, of an experimental feature that the user never asked for. */
function quietly<Result>(load: () => Result): Result {
  const { emitWarning } = process;
  process.emitWarning = (): void => undefined;
  try {
    return load();
  } finally {
    process.emitWarning = emitWarning;
  }
}

let wasiMemory: WasiMemory | undefined;

/** Polls one socket through WASI. */
export class QuickReader {
  private readonly memory = (wasiMemory ??= new WasiMemory());
  private readonly calls: SystemCalls;
  /** Every socket's reader has the same one. */
  readonly inbox = this.memory.inbox;

  constructor(fd: number) {
    this.calls = this.memory.callsOn(fd);
  }

  /** Gives how many bytes it has put in the inbox. A real error shows at the socket. */
  read(): number {
    return this.calls.fd_read(0, VECTOR_AT, 1, BYTES_READ_AT) === 0 ? this.memory.bytesRead : 0;
  }

  giveWay(): void {
    this.calls.sched_yield();
  }
}

/** Reads and writes that go straight to the kernel, and give 0 when it would have to wait. */
export class Descriptor {
  private reader: QuickReader | null | undefined = undefined;

  constructor(
    private readonly socket: SocketWithHandle,
    private readonly fd: number,
  ) {}

  /** Once it is not, the number may be another file's. */
  get isOpen(): boolean {
    return this.socket._handle !== null;
  }

  /** Made on first use. Null where Node has no WebAssembly, or forbids WASI. */
  get quickReader(): QuickReader | null {
    if (this.reader !== undefined) return this.reader;
    try {
      this.reader = new QuickReader(this.fd);
    } catch {
      this.reader = null;
    }
    return this.reader;
  }

  read(into: Uint8Array): number {
    // "Nothing yet" comes as an exception, whose stack trace would cost more than the read.
    const { stackTraceLimit } = Error;
    Reflect.set(Error, 'stackTraceLimit', 0);
    try {
      return readSync(this.fd, into, 0, into.length, null);
    } catch {
      return 0;
    } finally {
      Reflect.set(Error, 'stackTraceLimit', stackTraceLimit);
    }
  }

  /** Writes the first `length` bytes of `head`, then `tail`. A real error shows at the socket. */
  write(head: Uint8Array, length: number, tail: Uint8Array): number {
    try {
      if (tail.length === 0) return writeSync(this.fd, head, 0, length);
      return writevSync(this.fd, [head.subarray(0, length), tail]);
    } catch {
      return 0;
    }
  }
}

/** Undefined where a connected socket has no descriptor, as on Windows. */
export function descriptorOf(socket: SocketWithHandle): Descriptor | undefined {
  const fd = socket._handle?.fd;
  return typeof fd === 'number' && fd >= 0 ? new Descriptor(socket, fd) : undefined;
}

/** A server cannot ask for `onread`, so a paused, accepted socket's handle moves to one that has. */
export function withOnRead(accepted: SocketWithHandle, onread: OnReadOpts): Socket | undefined {
  const handle = accepted._handle;
  if (typeof handle?.useUserBuffer !== 'function') return undefined;
  accepted._handle = null;
  accepted.destroy();
  return new Socket({ handle, onread } as ConstructorParameters<typeof Socket>[0]);
}

/** Makes writes to a pipe finish before they return, so that none is lost as the process exits. */
export function makeBlocking(stream: SocketWithHandle): void {
  stream._handle?.setBlocking?.(true);
}

type ServerWithShortcut = Server & {
  _listen2?: (address: string, port: number, family: number, backlog: number) => void;
};

/** `listen` loads Node's DNS and cluster modules, a twentieth of a rank's start-up. */
export function listenAtOnce(server: ServerWithShortcut, ipv4: string, backlog: number): boolean {
  server._listen2?.(ipv4, 0, 4, backlog);
  return server._listen2 !== undefined;
}
