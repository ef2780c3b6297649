// The catalogue of algorithms, from the registry and the comment above each definition.
import { readFileSync } from 'node:fs';
import { describeAlgorithm, type Algorithm } from '../../src/ucg/algorithm.js';
import { COLLECTIVES, type Collective } from '../../src/ucg/collectives.js';
import { builtInRegistry } from '../../src/ucg/registry.js';
import { attrSettings } from '../../src/ucg/selection/attr.js';
import { degreeSettings } from '../../src/ucg/tuning.js';

const INTRODUCTION = `# The algorithms

<!-- Made by \`npm run docs\` from the registry and each algorithm's header comment. -->

Every built-in algorithm, with its idea, its cost and what it needs. When a need is not met,
selection goes on to the next candidate, and \`ucg plan\` says why. To watch one, give its id or name
to \`ucg show\`, as in \`ucg show allreduce ring --ranks 4\`, or choose it in \`ucg view\`.
[The course](../course/README.md) explains the main ones.

A cost is the textbook estimate of a call's time, on a network where all links are alike.
\`ucg sim\` predicts it for a cluster.

| Symbol | Meaning |
| - | - |
| p, nodes, ppn | Ranks, nodes, and ranks on each node |
| n | Bytes of data; in a collective with a block for each rank, bytes of one block |
| k | The degree of a tree |
| α | The time that any message takes, however short |
| β | The time to send one more byte |
| γ | The time to reduce one byte |
`;

const HEADER = /\/\*\*\n((?: \*.*\n)+?) \*\/\nexport const \w+ = defineAlgorithm/;

function entry(algorithm: Algorithm): string {
  const { collective, id, name, requires, degrees } = algorithm;
  const path = `src/ucg/algorithms/${collective}/${name}.ts`;
  const header = HEADER.exec(readFileSync(path, 'utf8'))?.[1] ?? '';
  const [idea, cost] = header.replace(/^ \* ?/gm, '').split(/^Cost: /m);
  if (cost === undefined) {
    throw new Error(`${describeAlgorithm(algorithm)} needs a header that ends in "Cost: ..."`);
  }
  const settings = degrees.map((degree) => degreeSettings[degree]);
  const facts = {
    Cost: cost.trim().replaceAll('\n', ' '),
    Needs: requires.map(({ needs }) => needs).join('; ') || 'nothing',
    Degrees: settings.map((setting) => `\`${setting.name}\` (${setting.default})`).join(', '),
    Source: `[${collective}/${name}.ts](../../${path})`,
  };
  const list = Object.entries(facts).flatMap(([label, fact]) =>
    fact ? [`- **${label}:** ${fact}`] : [],
  );
  return [`### ${collective} ${id}: ${name}`, idea, list.join('\n')].join('\n\n');
}

function section(collective: Collective): string {
  const choice = `Choose one with \`${attrSettings[collective].name}=I:<id>\`.`;
  return [`## ${collective}`, choice, ...builtInRegistry.of(collective).map(entry)].join('\n\n');
}

export function catalogue(): string {
  const contents = COLLECTIVES.map((collective) => `[${collective}](#${collective})`).join(' · ');
  return [INTRODUCTION, contents, ...COLLECTIVES.map(section)].join('\n\n');
}
