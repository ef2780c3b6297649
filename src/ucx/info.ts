// What the library says of itself and of its objects.
import type { Context } from '../ucp/context.js';
import type { Endpoint } from '../ucp/endpoint.js';
import { FEATURES } from '../ucp/flags.js';
import type { Worker } from '../ucp/worker.js';
import { parseSize } from '../ucs/sizes.js';
import type { Status } from '../ucs/status.js';
import { VERSION } from '../ucs/version.js';
import * as C from './constants.js';
import { fill, namesIn, print, type Masked, type Out, type Printer } from './mapping.js';

export interface ucp_lib_attr_t extends Masked {
  max_thread_level?: number;
}

export function UCP_VERSION(major: number, minor: number): number {
  return major * 2 ** 24 + minor * 2 ** 16;
}

export const UCP_API_VERSION = UCP_VERSION(C.UCP_API_MAJOR, C.UCP_API_MINOR);

/** The version of UCX whose interface this is. */
export function ucp_get_version(
  major_version: Out<number>,
  minor_version: Out<number>,
  release_number: Out<number>,
): void {
  major_version.value = C.UCP_API_MAJOR;
  minor_version.value = C.UCP_API_MINOR;
  release_number.value = 0;
}

export function ucp_get_version_string(): string {
  return `${C.UCP_API_MAJOR}.${C.UCP_API_MINOR}.0`;
}

export function ucp_lib_query(attr: ucp_lib_attr_t): Status {
  const max_thread_level = C.UCS_THREAD_MODE_SINGLE;
  return fill(attr, [[C.UCP_LIB_ATTR_FIELD_MAX_THREAD_LEVEL, { max_thread_level }]]);
}

function printFacts(stream: Printer, title: string, facts: Record<string, unknown>): void {
  const lines = Object.entries(facts).map(([name, value]) => `#   ${name}: ${value}\n`);
  print(stream, `# ${title}\n${lines.join('')}`);
}

export function ucp_context_print_info(context: Context, stream: Printer): void {
  printFacts(stream, `UCP context '${context.name}'`, {
    library: `ucg-emu ${VERSION}, with the interface of UCX ${ucp_get_version_string()}`,
    transport: context.config.transport,
    features: namesIn(context.features, FEATURES).join(', '),
  });
}

export function ucp_worker_print_info(worker: Worker, stream: Printer): void {
  printFacts(stream, `UCP worker '${worker.name}'`, {
    address: `${worker.address.length} bytes`,
    transport: worker.transport.name,
    connections: worker.connections.size,
  });
}

export function ucp_ep_print_info(ep: Endpoint, stream: Printer): void {
  const { link } = ep.connection;
  const { host, port } = link.channel?.remoteAddress ?? {};
  const connected = host === undefined ? 'connected' : `connected to ${host}:${port}`;
  printFacts(stream, `UCP endpoint '${ep.name}'`, {
    state: ep.error?.message ?? (link.channel ? connected : 'connecting'),
    transport: ep.worker.transport.name,
    'error mode': ep.errorMode,
    'rendezvous from': `${ep.worker.rendezvousBytes} bytes`,
  });
}

/** `mem_spec` is a size, perhaps followed by a memory type, as in `4k,host`. */
export function ucp_mem_print_info(mem_spec: string, context: Context, stream: Printer): void {
  const [size, type = 'host'] = mem_spec.split(',');
  const bytes = parseSize(size);
  if (bytes === undefined || type !== 'host') {
    return print(stream, `# ${JSON.stringify(mem_spec)} is not a size of host memory, like 4k\n`);
  }
  printFacts(stream, 'UCP memory allocation', {
    allocated: `${bytes} bytes of host memory`,
    'remote access': `checked and copied by the owner's worker, over ${context.config.transport}`,
  });
}
