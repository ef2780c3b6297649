import type { Registry } from '../../ucg/registry.js';
import { counted } from '../../ucs/plural.js';
import { keyOfSetting, type Setting, type Timer } from '../sweep/method.js';
import type { Source } from '../sweep/sweep.js';
import {
  nameOf,
  readMeasurements,
  type MeasuredOptions,
  type MeasuredTime,
} from './measurements.js';

/** One setting's times, by size and then by name. */
type Table = Map<number, Map<string, MeasuredTime>>;

function timerOf(table: Table = new Map()): Timer {
  return {
    timeUs: async (choice, bytes) => table.get(bytes)?.get(nameOf(choice))?.timeUs ?? Infinity,
    choicesAt: (bytes) =>
      [...(table.get(bytes)?.values() ?? [])].flatMap(({ choice }) => choice ?? []),
    defaultUs: (library, bytes) => table.get(bytes)?.get(nameOf(library))?.timeUs,
  };
}

/** A sweep over the cells that were measured. */
export function measuredSource(
  options: MeasuredOptions,
  registry: Registry,
  leaveOut: (what: string) => void,
): Source {
  const { times, source, library, hasMeans } = readMeasurements(options, registry, leaveOut);
  if (hasMeans) leaveOut("the slowest rank's time, where a file has only the mean; -f gives both");
  const tables = new Map<string, { setting: Setting; table: Table }>();
  for (const time of times) {
    const { setting, bytes } = time;
    const table: Table = tables.get(keyOfSetting(setting))?.table ?? new Map();
    tables.set(keyOfSetting(setting), { setting, table });
    table.set(
      bytes,
      (table.get(bytes) ?? new Map()).set(nameOf(time.choice ?? time.library), time),
    );
  }
  const cells = [...tables.values()].flatMap(({ table }) => [...table.values()]);
  const lone = cells.filter(({ size }) => size === 1).length;
  if (lone > 0)
    leaveOut(`every rival in ${counted(lone, 'cell')} where only one choice has a time`);
  const rows = [...tables.values()]
    .map(({ setting, table }) => ({ setting, sizes: [...table.keys()].sort((a, b) => a - b) }))
    .sort(
      ({ setting: a }, { setting: b }) =>
        a.collective.localeCompare(b.collective) || a.nodes - b.nodes || a.ppn - b.ppn,
    );
  return {
    rows,
    library,
    method: {
      description: `measurements in ${source}`,
      basis: { kind: 'measured', source },
      timerFor: (setting) => timerOf(tables.get(keyOfSetting(setting))?.table),
    },
  };
}
