// Two processes greet each other, in UCX's C names. The first starts the second, and hands it its
// worker's address on the command line.
//   node examples/ucp/c-hello-world.js
import { fork } from 'node:child_process';
import { setTimeout as turn } from 'node:timers/promises';
import * as ucx from 'ucg-emu/ucx';

const [ADDRESS, GREETING, EVERY_BIT] = [1n, 2n, ~0n];

function check(status) {
  if (status !== ucx.UCS_OK) throw new Error(ucx.ucs_status_string(status));
}

const [context, worker, address, ep] = [{}, {}, {}, {}];
const features = ucx.UCP_FEATURE_TAG;
check(ucx.ucp_init({ field_mask: ucx.UCP_PARAM_FIELD_FEATURES, features }, null, context));
check(await ucx.ucp_worker_create(context.value, {}, worker));
check(ucx.ucp_worker_get_address(worker.value, address, {}));

/** C's own wait. It serves once the connection is open, since connecting needs the event loop. */
function spinOn(request) {
  if (!ucx.UCS_PTR_IS_PTR(request)) return check(ucx.UCS_PTR_STATUS(request));
  while (ucx.ucp_request_check_status(request) === ucx.UCS_INPROGRESS) {
    ucx.ucp_worker_progress(worker.value);
  }
  check(ucx.ucp_request_check_status(request));
  ucx.ucp_request_free(request);
}

/** A probe tells how long the message is. The turn lets a peer connect. */
async function receive(tag) {
  const info = {};
  let message;
  while (!(message = ucx.ucp_tag_probe_nb(worker.value, tag, EVERY_BIT, 1, info))) {
    if (ucx.ucp_worker_progress(worker.value) === 0) await turn();
  }
  const buffer = Buffer.alloc(info.length);
  spinOn(ucx.ucp_tag_msg_recv_nbx(worker.value, buffer, info.length, message, {}));
  return buffer;
}

const send = (data, tag) => ucx.ucp_tag_send_sync_nbx(ep.value, data, data.length, tag, {});

if (process.argv[2] === undefined) {
  fork(process.argv[1], [Buffer.from(address.value).toString('hex')]);
  check(ucx.ucp_ep_create(worker.value, { address: await receive(ADDRESS) }, ep));
  spinOn(send(Buffer.from('Hello, world'), GREETING));
} else {
  check(ucx.ucp_ep_create(worker.value, { address: Buffer.from(process.argv[2], 'hex') }, ep));
  check(await send(address.value, ADDRESS));
  console.log(`The second process got: ${await receive(GREETING)}`);
}
await ucx.ucp_cleanup(context.value);
