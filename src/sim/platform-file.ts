import * as v from 'valibot';
import {
  checkShape,
  expected,
  fields,
  flag,
  headerUpTo,
  integer,
  refusal,
  size,
  type Locate,
} from '../ucs/shape.js';
import { parseSize } from '../ucs/sizes.js';
import { platformOf, type Platform, type PresetName } from './platform.js';

function amount(least: number, what: string, description: string): v.GenericSchema<number> {
  const message = expected(`${what}, ${least} to 1e12`);
  return v.pipe(
    v.number(message),
    v.minValue(least, message),
    v.maxValue(1e12, message),
    v.description(description),
  );
}

const time = (description: string): v.GenericSchema<number> =>
  amount(0, 'microseconds', description);
const rate = (description: string): v.GenericSchema<number> =>
  amount(1e-6, 'gigabytes a second', description);

const link = fields({
  latencyUs: time('L: how long a byte is in flight.'),
  overheadUs: time('o: processor time to send a message, and again to receive it.'),
  gapUs: time('g: how long a port rests between two messages.'),
  bandwidthGBps: rate('1/G, in 10^9 bytes a second.'),
});

const switches = fields({
  nodes: v.pipe(integer(1), v.description('How many consecutive nodes are on a switch.')),
  taper: amount(1e-6, 'a ratio', "The ratio of their bandwidth to the uplink's."),
  latencyUs: time('Added between nodes on different switches.'),
});

/** docs/platform.schema.json is made from this. */
export const platformSchema = fields({
  ...headerUpTo(2),
  levels: fields({ socket: link, node: link, network: link }),
  reduceGBps: v.optional(rate('How fast a rank reduces. Left out, that is free.')),
  copyGBps: v.optional(rate('How fast a rank copies. Left out, that is free.')),
  rendezvousBytes: v.optional(size),
  sharedCard: flag,
  sharing: v.optional(v.picklist(['queue', 'fair'], expected('"queue" or "fair"'))),
  switches: v.optional(switches),
});

/** The one way in for a user's platform: a preset's name, or the contents of a platform file. */
export function checkPlatform(value: unknown, locate: Locate = () => 'platform'): Platform {
  const { rendezvousBytes: threshold, ...rest } = checkShape(platformSchema, value, locate);
  const newer = (['sharing', 'switches'] as const).find((key) => rest[key] !== undefined);
  if (newer && rest.version === 1) {
    throw refusal(
      [{ path: [newer], message: 'version 1 has no such key; write "version": 2' }],
      locate,
    );
  }
  const rendezvousBytes = typeof threshold === 'string' ? parseSize(threshold) : threshold;
  return rendezvousBytes === undefined ? rest : { ...rest, rendezvousBytes };
}

/** What a `platform` option comes to. */
export function platformFrom(option: Platform | PresetName | undefined): Platform {
  return typeof option === 'object' ? checkPlatform(option) : platformOf(option);
}
