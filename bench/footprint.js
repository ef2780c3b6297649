// What a rank costs: when idle, after a million collectives, and as messages grow tenfold.
// Usage: npm run build && node bench/footprint.js
import { fileURLToPath } from 'node:url';
import { outputOf, UCG } from './support.js';

const RANK = fileURLToPath(new URL('footprint-rank.js', import.meta.url));

function measure(...args) {
  const command = [process.execPath, UCG, 'run', '-np', 2, process.execPath, '--expose-gc', RANK];
  return JSON.parse(outputOf([...command, ...args]));
}

console.log('A rank that waits 5 s for its peer, and the peer:');
console.table(measure('idle'));
console.log('A rank, as it does allreduces of one byte:');
console.table(measure('many', 1));
console.log('The same, with another count in each call, out of 4,000:');
console.table(measure('many', 4000));
console.log('One allreduce; memory is the peak beyond that of a rank with no data:');
console.table([1, 10, 100].map((mebibytes) => measure('large', mebibytes)));
