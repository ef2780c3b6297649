// The package as a user gets it: installed outside the checkout.
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { folderWith, ROOT, sortedLines, startCommand } from './support/ucg.js';

const manifest = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));

const CONSUMER = {
  'package.json': '{ "type": "module", "private": true }',
  'job.ts': `import { init } from 'ucg-emu';
    const world = await init();
    const sum: Int32Array = new Int32Array(1);
    await world.allreduce(Int32Array.of(world.rank), sum);
    console.log(\`\${world.rank} has \${sum[0]}\`);
    await world.finalize();`,
  'consumer.ts': `import { IN_PLACE, selectAlgorithm, type Communicator } from 'ucg-emu';
    import { simulate } from 'ucg-emu/lab';
    import { runRanks } from 'ucg-emu/testing';
    import { Context } from 'ucg-emu/ucp';
    import { UCS_OK } from 'ucg-emu/ucx';
    const { results } = await runRanks({ ranks: 2 }, async (world: Communicator) => {
      await world.allreduce(IN_PLACE, new Float64Array(1), { op: 'max' });
      // @ts-expect-error: the types are real, and know the operations
      void (() => world.allreduce(IN_PLACE, new Float64Array(1), { op: 'biggest' }));
      return world.rank;
    });
    const id: number = selectAlgorithm({ collective: 'barrier', nodes: 1, ppn: 2 }).id;
    console.log(results.join(), id, UCS_OK, typeof simulate, typeof Context);`,
};

async function succeed(cwd, ...command) {
  const { status, stdout, stderr } = await startCommand(command, { cwd }).result;
  expect(status, `${command.join(' ')}\n${stdout}${stderr}`).toBe(0);
  return stdout;
}

/** Packing builds anew, which must not happen under the tests that are running from dist/. */
function copyOfCheckout() {
  const folder = folderWith();
  const listing = ['ls-files', '-z', '--cached', '--others', '--exclude-standard'];
  for (const file of execFileSync('git', listing, { cwd: ROOT, encoding: 'utf8' }).split('\0')) {
    if (file && existsSync(join(ROOT, file))) cpSync(join(ROOT, file), join(folder, file));
  }
  return folder;
}

const SOURCES = {
  async 'npm pack'() {
    const folder = copyOfCheckout();
    symlinkSync(join(ROOT, 'node_modules'), join(folder, 'node_modules'));
    await succeed(folder, 'npm', 'pack');
    return join(folder, `ucg-emu-${manifest.version}.tgz`);
  },
  async 'a git URL'() {
    const folder = copyOfCheckout();
    const git = ['git', '-c', 'user.name=test', '-c', 'user.email=test@example.invalid'];
    for (const words of ['init', 'add --all', 'commit --message copy']) {
      await succeed(folder, ...git, ...words.split(' '));
    }
    return `git+${pathToFileURL(folder)}`;
  },
};

test.each(Object.keys(SOURCES))(
  'installed from %s, it runs, type-checks and draws',
  async (source) => {
    const project = folderWith(CONSUMER);
    const inProject = (line) => succeed(project, ...line.split(' '));
    await succeed(project, 'npm', 'install', '--prefer-offline', await SOURCES[source]());

    const output = await inProject('npx --no-install ucg run -np 3 job.ts');
    expect(sortedLines(output)).toEqual(['0 has 3', '1 has 3', '2 has 3']);
    expect(await inProject('npx --no-install ucg --version')).toBe(`${manifest.version}\n`);

    const tsc = join(ROOT, 'node_modules/.bin/tsc');
    const strictly = '--strict --module nodenext --target es2022 job.ts consumer.ts';
    await succeed(project, tsc, ...strictly.split(' '));
    expect(await inProject('node consumer.js')).toBe('0,1 1 0 function function\n');

    await inProject('npx --no-install ucg view --out page.html');
    expect(readFileSync(join(project, 'page.html'), 'utf8')).toContain('recursive-doubling');
    expect(readdirSync(join(project, 'node_modules/ucg-emu'))).toContain('LICENSE');
  },
);
