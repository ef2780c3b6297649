// The catalogue of algorithms, from the registry and the comment above each definition.
import { readFileSync } from 'node:fs';
import { describeAlgorithm, type Algorithm } from '../../src/ucg/algorithm.js';
import { CALL_NAMES, COLLECTIVES, kindOf, type Collective } from '../../src/ucg/collectives.js';
import { libraryOf, LIBRARIES } from '../../src/ucg/library.js';
import { builtInRegistry } from '../../src/ucg/registry.js';
import { attrSettings } from '../../src/ucg/selection/attr.js';
import { tunedId } from '../../src/ucg/selection/ompi/settings.js';
import { degreeSettings } from '../../src/ucg/tuning.js';
import { IDEAS } from './catalogue-ideas.js';

const INTRODUCTION = `# The algorithms

<!-- Made by \`npm run docs\` from the registry and each algorithm's header comment. -->

Every built-in algorithm, UCG's and Open MPI's side by side, with its cost and what it needs. When a
need is not met, [selection](selection.md) goes on to another, and \`ucg plan\` says why. To watch one, give its id or name
to \`ucg show\`, as in \`ucg show allreduce ring --ranks 4\`, or choose it in \`ucg view\`.
[The course](../course/README.md) explains the main ones.

A cost is the textbook estimate of a call's time, on a network where all links are alike.
\`ucg sim\` predicts it for a cluster.

| Symbol | Meaning |
| - | - |
| p, nodes, ppn | Ranks, nodes, and ranks on each node |
| n | Bytes of data; in a collective with a block for each rank, bytes of one block |
| k | The degree of a tree, or the number of chains |
| s | The number of segments |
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
  const parameters = Object.entries(algorithm.parameters ?? {});
  const calls = CALL_NAMES.filter((call) => tunedId(call, algorithm) > 0);
  const facts = {
    'In Open MPI': calls.map((call) => `${call} ${tunedId(call, algorithm)}`).join(', '),
    Cost: cost.trim().replaceAll('\n', ' '),
    Needs: requires.map(({ needs }) => needs).join('; ') || 'nothing',
    Degrees: settings.map((setting) => `\`${setting.name}\` (${setting.default})`).join(', '),
    Parameters: parameters.map(([key, { default: usual }]) => `\`${key}\` (${usual})`).join(', '),
    Source: `[${collective}/${name}.ts](../../${path})`,
  };
  const list = Object.entries(facts).flatMap(([label, fact]) =>
    fact ? [`- **${label}:** ${fact}`] : [],
  );
  return [`### ${collective} ${id}: ${name}`, idea, list.join('\n')].join('\n\n');
}

function sideBySide(collective: Collective, all: readonly Algorithm[]): string {
  const names = IDEAS[collective].flatMap(([, ...own]) => own);
  const stray = all.find(({ name }) => !names.includes(name));
  if (stray) throw new Error(`${describeAlgorithm(stray)} needs a row in catalogue-ideas.ts`);
  const link = ({ id, name }: Algorithm): string => `[${id} ${name}](#${collective}-${id}-${name})`;
  const rows = IDEAS[collective].map(([idea, ...own]) => {
    const algorithms = own.map((name) => builtInRegistry.get(collective, name));
    const cells = LIBRARIES.map((library) =>
      algorithms
        .filter((each) => libraryOf(each) === library)
        .map(link)
        .join(', '),
    );
    return `| ${[idea, ...cells].join(' | ')} |`;
  });
  return ['| Idea | UCG | Open MPI |', '| - | - | - |', ...rows].join('\n');
}

function section(collective: Collective): string {
  const all = builtInRegistry.of(collective, 'all').sort((a, b) => a.id - b.id);
  const regular = CALL_NAMES.find(
    (name) => name !== collective && kindOf(name).collective === collective,
  );
  const note = [
    ...(regular ? [`These also run \`${regular}\`, whose blocks are all of one length.`] : []),
    `Choose one of UCG's with \`${attrSettings[collective].name}=I:<id>\`.`,
  ];
  return [`## ${collective}`, note.join('\n'), sideBySide(collective, all), ...all.map(entry)].join(
    '\n\n',
  );
}

export function catalogue(): string {
  const contents = COLLECTIVES.map((collective) => `[${collective}](#${collective})`).join(' · ');
  return [INTRODUCTION, contents, ...COLLECTIVES.map(section)].join('\n\n');
}
