import { UsageError } from '../../ucs/errors.js';
import { didYouMean } from '../../ucs/suggest.js';

export interface Host {
  readonly name: string;
  /** How many ranks it takes. Undefined is one for each core. */
  readonly slots: number | undefined;
}

export const COMMENT = /(#|\/\/).*/g;

/** The lines of a hostfile or rankfile that say something, with single spaces, and their places. */
export function statements(text: string, fileName: string): { text: string; place: string }[] {
  return text
    .split('\n')
    .map((line, index) => ({
      text: line.replace(COMMENT, '').replace(/\s+/g, ' ').trim(),
      place: `${fileName}, line ${index + 1}`,
    }))
    .filter((statement) => statement.text !== '');
}

/** Drops a `user@` prefix and a domain. */
export function hostLabel(word: string, place: string): string {
  const name = /^(?:[^@\s^]+@)?([\p{L}\p{N}_][\p{L}\p{N}_.-]*)$/u.exec(word)?.[1];
  if (name === undefined) {
    throw new UsageError(`${place}: ${quote(word)} is not a host name; write one such as n0`);
  }
  return /^[\d.]+$/.test(name) ? name : name.split('.')[0];
}

export function quote(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}...` : text);
}

function slotCount(text: string, place: string): number {
  if (/^\d{1,7}$/.test(text)) return Number(text);
  throw new UsageError(`${place}: ${quote(text)} is not a slot count; give a whole number`);
}

/** `n0` or `n0:4`. */
function parseMention(word: string, place: string): Host {
  const [, name, count] = /^(.*?)(?::([^:]*))?$/s.exec(word) as (string | undefined)[];
  const slots = count === undefined ? undefined : slotCount(count, place);
  return { name: hostLabel(name ?? '', place), slots };
}

const SLOTS_KEYS = ['slots', 'cpu', 'count'];
const MAX_SLOTS_KEYS = ['max_slots', 'max-slots', 'slots_max', 'slots-max'];
const LOGIN_KEYS = ['username', 'port'];

function parseHostLine(line: string, place: string): Host {
  const [first, ...fields] = line.replace(/ ?([=:]) ?/g, '$1').split(' ');
  const mention = parseMention(first, place);
  let { slots } = mention;
  let maxSlots: number | undefined;
  for (const field of fields) {
    const [key, value = ''] = field.toLowerCase().split(/=(.*)/);
    if (SLOTS_KEYS.includes(key)) {
      if (slots !== undefined) throw slotsGivenTwice(mention.name, place);
      slots = slotCount(value, place);
    } else if (MAX_SLOTS_KEYS.includes(key)) {
      maxSlots = slotCount(value, place);
    } else if (!LOGIN_KEYS.includes(key)) {
      const remedy = didYouMean(key, ['slots', 'max_slots'], 'write one host a line: n0 slots=4');
      throw new UsageError(`${place}: unknown field ${quote(field)}; ${remedy}`);
    }
  }
  if (maxSlots !== undefined && maxSlots < (slots ?? 0)) {
    throw new UsageError(`${place}: max_slots=${maxSlots} is below slots=${slots}; raise it`);
  }
  return { name: mention.name, slots: slots ?? maxSlots };
}

function slotsGivenTwice(name: string, place: string): UsageError {
  return new UsageError(`${place}: the slot count of ${name} is given twice; keep one`);
}

/** A host that is named again, with no count, gains a slot. `^b` takes b out, wherever it stands. */
export function parseHostfile(text: string, fileName: string): Host[] {
  const hosts = new Map<string, Host>();
  const excluded: string[] = [];
  for (const { text: line, place } of statements(text, `hostfile ${fileName}`)) {
    if (line.startsWith('^')) {
      excluded.push(parseHostLine(line.slice(1), place).name);
      continue;
    }
    const { name, slots } = parseHostLine(line, place);
    const earlier = hosts.get(name);
    if (earlier && slots !== undefined) throw slotsGivenTwice(name, place);
    hosts.set(name, { name, slots: earlier ? (earlier.slots ?? 1) + 1 : slots });
  }
  for (const name of excluded) hosts.delete(name);
  if (hosts.size === 0) {
    throw new UsageError(`hostfile ${fileName} names no host; add a line such as n0 slots=4`);
  }
  return [...hosts.values()];
}

/** The values of `-H`. Each mention is one slot, or `:N`, and mentions add up. */
export function parseHostLists(lists: readonly string[]): Host[] {
  const hosts = new Map<string, Host>();
  for (const word of lists.join(',').replace(/,+/g, ',').replace(/,$/, '').split(',')) {
    const { name, slots = 1 } = parseMention(word.trim(), '-H');
    hosts.set(name, { name, slots: (hosts.get(name)?.slots ?? 0) + slots });
  }
  return [...hosts.values()];
}
