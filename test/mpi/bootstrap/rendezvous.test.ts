import { readdirSync, statSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { identityIn } from '../../../src/mpi/bootstrap/cluster/identity.js';
import { rosterOf } from '../../../src/mpi/bootstrap/cluster/member.js';
import { findBootstrap } from '../../../src/mpi/bootstrap/find-bootstrap.js';
import { eventually, failingProgram, FIVE_COLLECTIVES, okLines } from '../../launch/programs.js';
import { folderWith } from '../../support/ucg.js';
import { userProject } from '../../support/user-project.js';
import { freePort, startSlurmRank } from './ranks.js';

const byFile = { UCG_RENDEZVOUS: './meet' };

function runRanks(size, cwd, env) {
  const ranks = Array.from({ length: size }, (_, rank) => size - 1 - rank);
  return Promise.all(ranks.map((rank) => startSlurmRank(rank, size, cwd, env).result).reverse());
}

describe('who a rank is', () => {
  const slurm = { SLURM_PROCID: '0', SLURM_NTASKS: '8', SLURM_JOB_ID: '7' };

  test("mpirun's word beats that of the Slurm allocation around it", () => {
    const env = { ...slurm, OMPI_COMM_WORLD_RANK: '2', OMPI_COMM_WORLD_SIZE: '3' };
    expect(identityIn(env)).toMatchObject({ rank: 2, size: 3 });
  });

  test("a step's size beats the allocation's, and a batch script is alone", async () => {
    expect(identityIn({ ...slurm, SLURM_STEP_NUM_TASKS: '2' }).size).toBe(2);
    expect((await findBootstrap({ ...slurm, ENVIRONMENT: 'BATCH' })).size).toBe(1);
  });

  test.for([
    [slurm, /8 ranks .* have nowhere to meet.*UCG_RENDEZVOUS=/],
    [{ ...slurm, UCG_RENDEZVOUS: 'n0' }, /UCG_RENDEZVOUS="n0".*expected HOST:PORT/],
    [{ ...slurm, SLURM_PROCID: '8' }, /SLURM_PROCID=8 must be below SLURM_NTASKS=8/],
    [{ UCG_CONTROL_FD: '999' }, /UCG_CONTROL_FD=999 does not lead to the launcher/],
  ])('%j is refused', async ([env, message]) => {
    await expect(findBootstrap(env)).rejects.toThrow(message);
  });

  test('nodes come from host names, and need an interface between them', () => {
    const members = ['a', 'b', 'a'].map((host) => ({ host, socket: null, card: { address: '' } }));
    expect(rosterOf(members, { UCX_NET_DEVICES: 'eth0' }).topology.layout.nodes).toBe(2);
    expect(() => rosterOf(members, {})).toThrow(/listen on loopback.*UCX_NET_DEVICES/);
  });
});

test('ranks meet at an address', async () => {
  const env = { UCG_RENDEZVOUS: `127.0.0.1:${await freePort()}` };
  const results = await runRanks(2, userProject({ 'a.js': FIVE_COLLECTIVES }), env);
  expect(results).toEqual(
    okLines(2).map((line) => ({ status: 0, stdout: `${line}\n`, stderr: '' })),
  );
});

test('ranks meet through a private file, even where a killed job left its own', async () => {
  const cwd = userProject({ 'a.js': FIVE_COLLECTIVES });
  const meetingFiles = () => readdirSync(cwd).filter((name) => /^meet\.\w+$/.test(name));
  const killed = startSlurmRank(0, 2, cwd, byFile);
  await eventually(() => expect(meetingFiles()).toHaveLength(1));
  killed.child.kill('SIGKILL');
  await killed.result;
  expect(statSync(`${cwd}/${meetingFiles()[0]}`).mode & 0o077).toBe(0);

  const results = await runRanks(2, cwd, byFile);
  expect(results.map(({ stdout }) => stdout.trim())).toEqual(okLines(2));
  expect(meetingFiles()).toEqual([]);
});

test.for([
  ['process.exit(0)', 1, 'ended before finalize() was done'],
  ['world.abort(7)', 7, 'called abort(7)'],
])('when a rank does %s, the others end by themselves', async ([fault, status, cause]) => {
  const [first, , third] = await runRanks(
    3,
    userProject({ 'a.js': failingProgram(fault) }),
    byFile,
  );
  expect(first.stderr).toMatch(/^ucg-emu: rank 1 on /);
  expect(first.stderr).toContain(cause);
  expect([first.status, third.status]).toEqual([status, status]);
});

test('when rank 0 is killed, the others end by themselves', async () => {
  const cwd = userProject({ 'a.js': failingProgram('setInterval(() => 0, 1000)') });
  const [first, second] = [0, 1].map((rank) => startSlurmRank(rank, 2, cwd, byFile));
  await eventually(() => expect(second.output.stdout).toContain('fault'));
  first.child.kill('SIGKILL');
  expect(await second.result).toMatchObject({ status: 1, stderr: 'ucg-emu: rank 1 lost rank 0\n' });
});

test('a rank with another token is not let in', async () => {
  const cwd = userProject({ 'a.js': FIVE_COLLECTIVES });
  const place = { UCG_RENDEZVOUS: `127.0.0.1:${await freePort()}` };
  const first = startSlurmRank(0, 2, cwd, { ...place, UCX_JOB_TOKEN: 'ours' });
  await eventually(async () => {
    const env = { ...place, UCX_JOB_TOKEN: 'theirs', UCG_INIT_TIMEOUT: '300ms' };
    const { stderr } = await startSlurmRank(1, 2, cwd, env).result;
    expect(stderr).toMatch(/waited 0.3 s for rank 0 at .*another UCX_JOB_TOKEN/);
  });
  const second = startSlurmRank(1, 2, cwd, { ...place, UCX_JOB_TOKEN: 'ours' });
  expect([(await first.result).status, (await second.result).status]).toEqual([0, 0]);
});

test('rank 0 names the ranks that never came, and takes its file away', async () => {
  const cwd = userProject({ 'a.js': FIVE_COLLECTIVES });
  const shared = folderWith();
  const env = { UCG_RENDEZVOUS: `${shared}/meet`, UCG_INIT_TIMEOUT: '200ms' };
  const { status, stderr } = await startSlurmRank(0, 3, cwd, env).result;
  expect(stderr).toMatch(/waited 0.2 s for ranks 1, 2 to come/);
  expect(status).toBe(1);
  expect(readdirSync(shared)).toEqual([]);
});
