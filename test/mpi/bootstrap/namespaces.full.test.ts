// Three nodes, each with a network and a host name of its own, joined by a bridge. All of it is
// made inside one more namespace, so the computer's own network is never touched.
import { expect, test } from 'vitest';
import { FIVE_COLLECTIVES, okLines } from '../../launch/programs.js';
import { sortedLines, startCommand } from '../../support/ucg.js';
import { userProject } from '../../support/user-project.js';

const CLUSTER = `
set -e
mount -t tmpfs none /run
ip link add switch type bridge && ip link set switch up
for n in 1 2 3; do
  ip netns add node$n
  ip link add port$n type veth peer name eth0 netns node$n
  ip link set port$n master switch up
  ip -n node$n address add 10.77.0.$n/24 dev eth0
  ip -n node$n link set eth0 up
  ip -n node$n link set lo up
done
for rank in 0 1 2 3 4 5; do
  node=node$((rank / 2 + 1))
  SLURM_PROCID=$rank SLURM_STEP_NUM_TASKS=6 ip netns exec $node \\
    unshare --uts sh -c 'hostname $0 && exec "$1" a.js' $node "$0" &
  ranks="$ranks $!"
done
status=0
for rank in $ranks; do wait $rank || status=1; done
exit $status`;

function runOnCluster(env) {
  const command = ['unshare', '--map-root-user', '--net', '--mount', 'sh', '-c', CLUSTER];
  const cwd = userProject({ 'a.js': FIVE_COLLECTIVES });
  return startCommand([...command, process.execPath], { cwd, env }).result;
}

test.for(['./meet', '10.77.0.1:29500'])('six ranks on three nodes meet at %s', async (place) => {
  const { status, stdout, stderr } = await runOnCluster({
    UCG_RENDEZVOUS: place,
    UCX_NET_DEVICES: 'eth0',
    // Strict, so this passes only if the ranks know that they share nodes.
    UCG_PLANC_UCX_ALLREDUCE_ATTR: 'I:2',
    UCG_STRICT: 'y',
  });
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  expect(sortedLines(stdout)).toEqual(okLines(6));
});

test('ranks that listen on loopback are told to name an interface', async () => {
  const { status, stderr } = await runOnCluster({ UCG_RENDEZVOUS: '10.77.0.1:29500' });
  expect(stderr).toMatch(/spans node\d and node\d.*UCX_NET_DEVICES=eth0/);
  expect(status).toBe(1);
});
