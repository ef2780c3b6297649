// A Slurm cluster of one node, in a network namespace that has only loopback.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const configuration = (folder) => `
ClusterName=test
SlurmctldHost=node1(127.0.0.1)
AuthType=auth/none
CredType=cred/none
ProctrackType=proctrack/pgid
TaskPlugin=task/none
SelectType=select/cons_tres
SlurmdParameters=config_overrides
SlurmUser=root
StateSaveLocation=${folder}
SlurmdSpoolDir=${folder}/spool
SlurmctldPidFile=${folder}/controller.pid
SlurmdPidFile=${folder}/node.pid
ReturnToService=2
NodeName=node1 NodeAddr=127.0.0.1 CPUs=64
PartitionName=all Nodes=node1 Default=YES State=UP
`;

// The second address is for getaddrinfo, which finds nothing where there is only 127.0.0.1.
// The daemons last until the standard input closes.
const DAEMONS = `
set -e
hostname node1
ip link set lo up
ip address add 127.0.0.2/8 dev lo
printf '127.0.0.1 localhost node1\\n' >hosts && mount --bind hosts /etc/hosts
slurmctld -D >controller.log 2>&1 & controller=$!
slurmd -D >node.log 2>&1 & node=$!
trap 'scancel --me || true; kill $node $controller; wait' EXIT
for try in $(seq 300); do
  [ "$(sinfo --noheader --format %T 2>/dev/null)" = idle ] && echo ready && { read -r line || true; exit; }
  sleep 0.2
done
cat controller.log node.log >&2`;

/** Gives the words that put a command inside the cluster, and the function that ends it. */
export async function startSlurm() {
  const cwd = mkdtempSync(join(tmpdir(), 'ucg-slurm-'));
  const SLURM_CONF = join(cwd, 'slurm.conf');
  writeFileSync(SLURM_CONF, configuration(cwd));
  const spaces = ['--net', '--uts', '--mount'];
  const daemons = spawn('unshare', [...spaces, 'sh', '-c', DAEMONS], {
    cwd,
    env: { ...process.env, SLURM_CONF, PATH: `${process.env.PATH}:/usr/sbin` },
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  const ended = once(daemons, 'exit').then(() => rmSync(cwd, { recursive: true, force: true }));
  const isReady = await Promise.race([once(daemons.stdout, 'data'), ended]);
  if (!isReady) throw new Error('Slurm did not start; it needs slurm-wlm, and root');
  return {
    inside: (folder) => [
      'nsenter',
      '-t',
      `${daemons.pid}`,
      ...spaces,
      `--wd=${folder}`,
      'env',
      `SLURM_CONF=${SLURM_CONF}`,
    ],
    stop: () => (daemons.stdin.end(), ended),
  };
}
