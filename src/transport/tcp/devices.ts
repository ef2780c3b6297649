import { UsageError } from '../../ucs/errors.js';

const LOOPBACK = '127.0.0.1';

/** The address to listen on, given `UCX_NET_DEVICES`: the first of its interfaces that has one. */
export async function hostOfDevices(devices: string): Promise<string> {
  if (devices === '' || devices === 'lo') return LOOPBACK;
  const interfaces = Object.entries((await import('node:os')).networkInterfaces());
  const usable = interfaces.flatMap(([name, addresses = []]) =>
    addresses
      .filter(({ family, scopeid }) => family === 'IPv4' || !scopeid)
      .sort((a, b) => a.family.localeCompare(b.family))
      .map(({ address, internal }) => ({ name, address, internal })),
  );
  for (const wanted of devices.split(',').map((name) => name.trim())) {
    const found = usable.find(({ name, internal }) =>
      wanted === 'all' ? !internal : name === wanted,
    );
    if (found) return found.address;
    if (wanted === 'all') return LOOPBACK;
  }
  const names = [...new Set(usable.map(({ name }) => name))].join(', ');
  throw new UsageError(
    `UCX_NET_DEVICES=${JSON.stringify(devices)}: no such interface is up; use one of ${names}`,
  );
}
