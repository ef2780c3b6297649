// What a rank costs: when idle, when new, after a million collectives, and as messages grow tenfold.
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
console.log('The first 8-byte allreduces, while V8 compiles:');
console.table(measure('cold'));
console.log('A rank, as it does 8-byte allreduces:');
console.table(measure('many'));
console.log('One allreduce; memory is the peak beyond that of a rank with no data:');
console.table([1, 10, 100].map((mebibytes) => measure('large', mebibytes)));
