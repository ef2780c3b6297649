import js from '@eslint/js';
import { createNodeResolver, importX } from 'eslint-plugin-import-x';
import globals from 'globals';
import { builtinModules } from 'node:module';
import tseslint from 'typescript-eslint';

// From the bottom up. A folder may import from its own row and the rows before it.
const layers = [
  ['ucs'],
  ['transport'],
  ['ucp'],
  ['ucg', 'ucx'],
  ['verify', 'sim', 'trace', 'files'],
  ['mpi'],
  ['launch'],
  ['testing', 'lab'],
  ['course'],
  ['cli', 'viewer'],
];

// What also runs in a browser.
const portable = {
  ucs: ['**'],
  transport: ['*.ts', 'memory/**', 'ws/ws-channel.ts'],
  ucp: ['**'],
  ucg: ['**'],
  ucx: ['!(config-file).ts'],
  verify: ['**'],
  sim: ['**'],
  testing: [
    '{explore-seeds,faults,gate,in-process-job,run-*,verify-algorithm}.ts',
    'simulation/**',
  ],
  trace: ['{span,span-log,trace,packed}.ts'],
  course: ['checks/**', 'check-answer.ts', 'lessons.ts', 'distinct-lines.ts'],
  viewer: ['worker/**', 'drawing/**', 'page/**', 'story/**'],
};

const nodeImports = {
  regex: `^(node:.*|${builtinModules.join('|')})$`,
  message: 'This code also runs in a browser.',
};

function importRules(folder, layer) {
  const above = layers.slice(layer + 1).flat();
  const upward = above.map((name) => ({
    regex: `^(\\.\\./)+${name}/`,
    message: `${folder}/ is below ${name}/; imports point down.`,
  }));
  const restrict = (patterns) => ({ 'no-restricted-imports': ['error', { patterns }] });
  const configs = [{ files: [`src/${folder}/**`], rules: restrict(upward) }];
  if (portable[folder]) {
    configs.push({
      files: portable[folder].map((glob) => `src/${folder}/${glob}`),
      rules: {
        ...restrict([...upward, nodeImports]),
        'no-restricted-globals': ['error', 'process', 'Buffer', 'setImmediate', 'require'],
      },
    });
  }
  return configs;
}

export default tseslint.config(
  { ignores: ['dist'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  { languageOptions: { globals: { ...globals.node, ...globals.browser } } },
  {
    files: ['src/**/*.ts'],
    plugins: { 'import-x': importX },
    settings: {
      'import-x/extensions': ['.ts'],
      'import-x/resolver-next': [createNodeResolver({ extensionAlias: { '.js': ['.ts', '.js'] } })],
    },
    rules: {
      // An import of types alone is gone at run time, and does not count.
      'import-x/no-cycle': ['error', { ignoreExternal: true }],
      '@typescript-eslint/no-import-type-side-effects': 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/consistent-type-imports': 'error',
    },
  },
  layers.flatMap((folders, layer) => folders.flatMap((folder) => importRules(folder, layer))),
);
