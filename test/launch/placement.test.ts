import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { COMMENT } from '../../src/launch/placement/hosts.js';
import { decodeText } from '../../src/ucs/text.js';
import { sampleOf } from '../support/recordings.js';
import { expectRecordedPlacement, place } from './place.js';

/** Each rank as its host and socket: `n0/1`, or `n0/-` if it is unbound. */
function map(line, files, env) {
  const { hosts, socketOf } = place(line.split(' '), files, env);
  return hosts.map((host, rank) => `${host}/${socketOf[rank] ?? '-'}`).join(' ');
}

test.for(sampleOf('mpirun-placement.jsonl'))('as mpirun placed $args', expectRecordedPlacement);

// What Open MPI 4.1.4 printed for --display-map, on nodes of two sockets of four cores.
test.for([
  ['-H a:4,b:4,c:4 -np 7 -N 2 --map-by socket', 'a/0 a/1 a/0 b/0 b/1 c/0 c/1'],
  ['-H a:4,b:4,c:4 -np 8 -N 2 --map-by node', 'a/0 b/0 c/0 a/1 b/1 c/1 a/0 a/1'],
  ['-H a:8,b:8 -np 6 --map-by socket:span', 'a/0 a/1 a/0 a/1 b/0 b/1'],
  ['-H a:8,b:8 -np 4 --map-by slot:PE=2', 'a/0 a/0 a/1 a/1'],
  ['-H a:8,b:8 -np 4 --map-by node:PE=3', 'a/0 b/0 a/- b/-'],
  ['-H a:8 -np 6 --map-by slot --bind-to core', 'a/0 a/0 a/0 a/0 a/1 a/1'],
  ['-H a:8 -np 2 -N 2 --bind-to socket', 'a/0 a/1'],
  ['-H a:8,b:8 --npersocket 2 --rank-by socket', 'a/0 a/1 a/0 a/1 b/0 b/1 b/0 b/1'],
  ['-H a:8,b:8 -N 3 --rank-by node', 'a/0 b/0 a/1 b/1 a/0 b/0'],
  ['-H a:2 -np 4 --oversubscribe --bind-to core', 'a/0 a/1 a/0 a/1'],
  ['-H a:2,b:2 -np 6 --map-by :OVERSUBSCRIBE', 'a/- a/- a/- b/- b/- b/-'],
  ['-H a:0,b:3 -np 5 --oversubscribe', 'b/- b/- b/- b/- a/-'],
  ['-H a:2,localhost:2 -np 3', 'localhost/0 localhost/1 a/0'],
  ['-H a:4,b:4 -np 2 x : -np 3 y', 'a/0 a/1 a/0 a/1 b/0'],
  ['-H a:4,b:4 --map-by node -np 3 x : -np 3 y', 'a/0 b/0 a/1 a/0 b/1 a/1'],
])('%s', ([line, expected]) => {
  expect(map(`--cores-per-socket 4 ${line}`)).toBe(expected);
});

describe('with no host list', () => {
  test.for([
    ['-np 5 -N 2', 'n0/0 n0/1 n1/0 n1/1 n2/0'],
    ['-np 3 --pernode', 'n0/0 n1/0 n2/0'],
    ['-np 5 --npersocket 2', 'n0/0 n0/0 n0/1 n0/1 n1/0'],
    ['-np 3 --map-by ppr:1:socket', 'n0/0 n0/1 n1/0'],
    ['-N 2 -np 1 x : -np 3 y', 'n0/0 n0/1 n1/0 n1/1'],
    ['-N 3', 'n0/0 n0/1 n0/0'],
  ])('%s makes up its nodes', ([line, expected]) => expect(map(line)).toBe(expected));

  test('a node has cores for all its ranks, unless their number is given', () => {
    expect(map('-np 12')).toBe(Array(6).fill('n0/0 n0/1').join(' '));
    expect(map('-np 12 --cores-per-socket 4')).toBe(Array(12).fill('n0/-').join(' '));
  });

  test('no count is refused, and no node gets more than -N', () => {
    const count = fc.integer({ min: 1, max: 70 });
    const unit = fc.constantFrom('slot', 'node', 'socket', 'core', undefined);
    const property = fc.property(count, count, unit, (ranks, perNode, mapBy) => {
      const mapping = mapBy ? ['--map-by', mapBy] : [];
      const { hosts } = place(['-np', `${ranks}`, '-N', `${perNode}`, ...mapping]);
      expect(hosts).toHaveLength(ranks);
      expect(new Set(hosts).size).toBe(Math.ceil(ranks / perNode));
      expect(hosts.filter((host) => host === 'n0')).toHaveLength(Math.min(ranks, perNode));
    });
    fc.assert(property, { seed: 1 });
  });
});

test('MCA parameters stand in for placement flags', () => {
  const env = {
    OMPI_MCA_rmaps_base_oversubscribe: '1',
    OMPI_MCA_rmaps_base_mapping_policy: 'node',
  };
  expect(map('-H a,b -np 3', {}, env)).toBe('a/- b/- a/-');
});

test.for([
  ['a:2\nb:1', 'a/0 a/1 b/0'],
  ['a SLOTS = 2\nb max-slots=1', 'a/0 a/1 b/0'],
  ['me@a.example.org slots=2 // first\n10.0.0.7 slots=1', 'a/0 a/1 10.0.0.7/0'],
])('the hostfile %j', ([hf, expected]) => expect(map('--hostfile hf', { hf })).toBe(expected));

test('a rankfile takes ranges, whole sockets and places in the host list', () => {
  const rf = 'rank 1=+n0 slot=1:*\nrank 0=b slot=3-4\nrank 2=a slot=0:1,2';
  expect(map('-H a,b -rf rf', { rf })).toBe('b/- a/1 a/0');
});

test.for([
  ['--hostfile f', '# none', 'hostfile f names no host'],
  [
    '--hostfile f',
    'a\nb slot=2',
    'hostfile f, line 2: unknown field "slot=2"; did you mean slots?',
  ],
  ['--hostfile f', 'a slots=-1', '"-1" is not a slot count'],
  ['--hostfile f', 'a,b', '"a,b" is not a host name'],
  ['--hostfile f', 'a slots=9999999', 'exceed the limit of 65536'],
  ['-rf f -np 2', 'rank 0=a slot=0', 'rankfile f does not place rank 1'],
  ['-rf f', 'rank 0=a slot=0\nrank 0=b slot=0', 'line 2: rank 0 is given twice'],
  ['-rf f', 'rank 0=a slot=2:0', 'socket 2 is beyond the last, 1'],
  ['-rf f -H a', 'rank 0=b slot=0', 'b is not in the host list'],
  ['-H a:9 --cores-per-socket 4 --bind-to core', '', 'cannot bind the 9 ranks of a'],
  ['--map-by sockte', '', 'did you mean socket?'],
  ['--map-by ppr:0:node', '', 'unknown --map-by value'],
  ['--bind-to nothing', '', 'unknown --bind-to value'],
  ['-np two', '', '-np "two" is not valid'],
  ['-np 1 x : y', '', 'each needs a rank count'],
])('%s with %j is refused', ([line, f, message]) => {
  expect(() => map(line, { f })).toThrow(message);
});

describe('a hostfile', () => {
  const hostsIn = (text, ...flags) => place(['--hostfile', 'f', ...flags], { f: text }).hosts;

  test.for(['^me@b', '^b', '^b.example.org slots=1'])('leaves out %s, above or below', (line) => {
    const others = 'me@a slots=1\nme@b slots=1\n';
    expect([hostsIn(others + line), hostsIn(`${line}\n${others}`)]).toEqual([['a'], ['a']]);
  });

  test('is the only place for ^', () => {
    expect(() => place(['-H', 'a,^me@b'])).toThrow(/"\^me@b" is not a host name/);
  });

  test('may have another code page in its comments, and only there', () => {
    const read = (text) => decodeText(Buffer.from(text, 'latin1'), 'f', COMMENT);
    expect(hostsIn(read('# Büro\r\na slots=1 # größer\r\n'))).toEqual(['a']);
    expect(() => read('# Büro\rbüro slots=1')).toThrow('save it as UTF-8');
  });

  // Each of these would take minutes if its time grew with the square of its size.
  test('may have long lines, and many hosts', () => {
    const gap = ' '.repeat(1_000_000);
    expect(hostsIn(`a${gap}slots${gap}=${gap}2`)).toEqual(['a', 'a']);
    const names = Array.from({ length: 50_000 }, (_, index) => `h${index}`);
    const f = names.map((name) => `${name} slots=1000`).join('\n');
    expect(hostsIn(f, '-np', '2')).toEqual(['h0', 'h0']);
    const r = names.map((name, rank) => `rank ${rank}=${name} slot=*`).join('\n');
    expect(place(['--hostfile', 'f', '--rankfile', 'r'], { f, r }).hosts).toEqual(names);
  });
});
