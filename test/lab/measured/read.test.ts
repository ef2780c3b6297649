import { expect, test } from 'vitest';
import { nameOf, readMeasurements } from '../../../src/lab/measured/measurements.js';
import { builtInRegistry } from '../../../src/ucg/registry.js';
import { fileWith, HEADER } from '../../support/measured.js';

function read(text, options = {}) {
  const leftOut = [];
  const { times } = readMeasurements(
    { measured: fileWith(text), ...options },
    builtInRegistry,
    (what) => leftOut.push(what),
  );
  const lines = times.map(
    ({ setting: { collective, nodes, ppn }, choice, library, bytes, timeUs }) =>
      [collective, nameOf(choice ?? library), nodes, ppn, bytes, timeUs].join(),
  );
  return [...lines, ...leftOut];
}

const BOTH = ['allreduce,54 ompi-ring,8,2,4096,1234.5', 'allreduce,ompi,8,2,4096,20'];
const CLEAN = `${HEADER}\nallreduce,ompi-ring,8,2,4096,1234.5\nallreduce,default,8,2,4096,20\n`;

test.each([
  ['clean', CLEAN],
  ['in UTF-16 with CRLF', Buffer.from(`\uFEFF${CLEAN.replaceAll('\n', '\r\n')}`, 'utf16le')],
  [
    'with semicolons and decimal commas',
    `sep=;\n${CLEAN.replaceAll(',', ';').replace('1234.5', '1.234,5')}`,
  ],
  ['with tabs', CLEAN.replaceAll(',', '\t')],
  [
    'with grouped digits and units',
    CLEAN.replace('4096,1234.5', '"4,096","1,234.5"').replace('4096', '4 KiB'),
  ],
  ['with a title, empty rows and notes', `Our "new" cluster\n\n${CLEAN},,,,,\n# checked twice\n`],
  ['joined to another', `${CLEAN}${HEADER}\n`],
  [
    'with other titles, order and units',
    'Run,Time (ms),Bytes,PPN,Nodes,Algorithm,Collective\n1,1.2345,4096,2,8,OMPI_Ring,MPI_Allreduce\n2,0.02,4096,2,8,Default,Allreduce',
  ],
  [
    'with runs that gave no time',
    `${CLEAN}allreduce,default,8,2,8,\nallreduce,default,8,2,16,#N/A\n`,
  ],
  ['with the unit spelt out', CLEAN.replace('timeUs', 'Latency (µsec)')],
  ['with repeats', `${CLEAN}allreduce,default,8,2,4096,19\nallreduce,default,8,2,4096,900\n`],
])('a CSV %s', (_, text) => {
  expect(read(text)).toEqual(BOTH);
});

test("with the library ompi, Open MPI's own names and ids are its algorithms", () => {
  const text = `${HEADER}\nallreduce,4,8,2,4096,1\nallreduce,recursive_doubling,8,2,4096,2`;
  const names = (library) => read(text, { library }).map((line) => line.split(',')[1]);
  expect(names('ompi')).toEqual(['54 ompi-ring', '53 ompi-recursive-doubling']);
  expect(names(undefined)).toEqual(['4 ring', '1 recursive-doubling']);
});

test('rows that cannot be used are named', () => {
  const rows = 'allreduce,bine,8,2,8,1\nallreduce,ompi-ring,8,2,8,1\nput,default,8,2,8,1';
  expect(read(CLEAN + rows).slice(2)).toEqual([
    'the rows of allreduce "bine", which is no algorithm here',
    'the rows of allreduce ompi-ring where it cannot run',
    'the rows of "put", which is no collective here',
  ]);
});

const FULL = '# Size       Avg Latency(us)   Min Latency(us)   Max Latency(us)  Iterations';

test("the OSU benchmarks' tables, in a job's log", () => {
  const log = `Loading openmpi/4.1.6
# nodes=4 ppn=2 algorithm=ompi-pipeline parameters=segmentBytes=8192

# OSU MPI Broadcast Latency Test v7.1
# Datatype: MPI_CHAR.
${FULL}
65536                  20.10             10.00             31.50         100
[node3:4711] 7 more processes have sent help message
# library=ompi nodes=4 ppn=1
# OSU MPI All-to-All Personalized Exchange Latency Test v5.6.3
${FULL}
8                       2.00              1.00              3.00        1000
# nodes=4 ppn=1
# OSU MPI Reduce_scatter Latency Test v5.6.3
${FULL}
8                       2.00              1.00              3.00        1000
64                      4.00              3.00              5.00        1000
# nodes=2 ppn=1
# OSU MPI Barrier Latency Test v5.6.3
# Avg Latency(us)   Min Latency(us)   Max Latency(us)  Iterations
             1.50              1.25              1.75        1000
`;
  expect(read(log)).toEqual([
    'bcast,53 ompi-pipeline (segmentBytes=8192),4,2,65536,31.5',
    'alltoall,ompi,4,1,8,3',
    'reducescatter,ompi,4,1,16,5',
    'barrier,ompi,2,1,0,1.75',
  ]);
});

const BARE = '# OSU MPI Allreduce Latency Test v7.0\n# Size       Avg Latency(us)\n4     1.50\n';

test('a bare OSU table takes its layout from the options', () => {
  expect(read(BARE, { nodes: [3], ppn: [2] })).toEqual(['allreduce,ucg,3,2,4,1.5']);
});

test.each(['nodes = 4, ppn = 2, algorithm = basic', 'Nodes: 4; PPN: 2; Algorithm: "basic"'])(
  'a table may be labelled %s',
  (labels) => expect(read(`# ${labels}\n${BARE}`)).toEqual(['allreduce,0 basic,4,2,4,1.5']),
);

test.each([
  ['with no-break spaces', (line) => line.replaceAll(' ', '\u00a0')],
  ['in colour', (line) => `\x1b[32m${line}\x1b[0m`],
  ['tagged by mpirun', (line) => `[1,0]<stdout>:${line}`],
  ['labelled by srun', (line) => ` 0: ${line}`],
])('a log %s', (_, change) => {
  const lines = [
    '# nodes=2 ppn=1',
    '# OSU MPI Allreduce Latency Test',
    FULL,
    '8  2.0  1.0  3.0  10',
  ];
  expect(read(lines.map(change).join('\n'))).toEqual(['allreduce,ucg,2,1,8,3']);
});

test('a file with only the default is of the library that the others show', () => {
  const [, ring, usual] = CLEAN.split('\n');
  const measured = [ring, usual].map((row) => fileWith(`${HEADER}\n${row}`));
  expect(read('', { measured })).toEqual(BOTH);
});

test.each([
  [`# nodes=2 ppn=1 algorithm=ring\n${BARE}${BARE}`, /times\.csv:7: this table may be/],
  [CLEAN + CLEAN.replace('nodes,ppn', 'ppn,nodes'), /times\.csv:4 is a header with other columns/],
  [BARE, /times\.csv:3: nothing gives nodes here/],
  [`# nodes=2 ppn=1\n${BARE}${BARE}`, /times\.csv:7: nothing gives nodes here/],
  [CLEAN.replace('1234.5', 'fast'), /times\.csv:2: the time is "fast"/],
  [CLEAN.replace('1234.5', '-3'), /times\.csv:2: the time is "-3"/],
  [CLEAN.replace('1234.5', '1234,5'), /times\.csv:2 has more fields than the header/],
  [CLEAN.replace('1234.5', '"1,234"'), /may mark decimals or thousands/],
  [CLEAN.replace(',8,', ',2.5,'), /times\.csv:2: nodes is "2.5"/],
  [CLEAN.replace('timeUs', 'took'), /has no time column/],
  [`${HEADER}\n`, /holds no times/],
  ['Dear all,\n', /holds no times/],
])('%j is refused', (text, message) => {
  expect(() => read(text)).toThrow(message);
});
