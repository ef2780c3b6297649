// A server that shouts back what one client says, in UCX's C names. The question is an active
// message, and the answer a stream.
//   node examples/ucp/c-client-server.js server [port]
//   node examples/ucp/c-client-server.js client [port] [text]
import * as ucx from 'ucg-emu/ucx';

const [role, port = '13337', text = 'is anybody there?'] = process.argv.slice(2);
const sockaddr = { host: '127.0.0.1', port: Number(port) };
const QUESTION = 1;

/** Takes a status, or what a non-blocking call gives: NULL, an error or a request. */
async function check(what, outcome) {
  const status = (await outcome) ?? ucx.UCS_OK;
  if (status === ucx.UCS_OK) return;
  console.error(`Cannot ${what}: ${ucx.ucs_status_string(status)}`);
  process.exit(1);
}

const [context, worker, ep] = [{}, {}, {}];
const features = ucx.UCP_FEATURE_AM | ucx.UCP_FEATURE_STREAM | ucx.UCP_FEATURE_WAKEUP;
await check('start', ucx.ucp_init({ features }, null, context));
await check('make a worker', ucx.ucp_worker_create(context.value, {}, worker));

/** Sleeps whenever the worker has nothing to do. */
async function progressUntil(condition) {
  while (!condition()) {
    if (ucx.ucp_worker_progress(worker.value) === 0) await ucx.ucp_worker_wait(worker.value);
  }
}

async function server() {
  let conn_request, question, clientHasGone;
  const onQuestion = (arg, header, header_length, data) => {
    question = Buffer.from(data).toString();
    return ucx.UCS_OK;
  };
  ucx.ucp_worker_set_am_recv_handler(worker.value, { id: QUESTION, cb: onQuestion });

  const [listener, attr] = [{}, {}];
  const conn_handler = { cb: (request) => (conn_request ??= request) };
  await check(
    'listen',
    ucx.ucp_listener_create(worker.value, { sockaddr, conn_handler }, listener),
  );
  ucx.ucp_listener_query(listener.value, attr);
  console.log(`Listening on port ${attr.sockaddr.port}`);

  await progressUntil(() => conn_request);
  const err_handler = { cb: () => (clientHasGone = true) };
  await check('accept', ucx.ucp_ep_create(worker.value, { conn_request, err_handler }, ep));
  await progressUntil(() => question !== undefined || clientHasGone);
  const answer = Buffer.from((question ?? '').replace(/[a-z]/g, (letter) => letter.toUpperCase()));
  await check('answer', ucx.ucp_stream_send_nbx(ep.value, answer, answer.length, {}));
  await progressUntil(() => clientHasGone);
  console.log('The client has gone');
}

async function client() {
  const flags = ucx.UCP_EP_PARAMS_FLAGS_CLIENT_SERVER;
  const err_mode = ucx.UCP_ERR_HANDLING_MODE_PEER;
  await check('connect', ucx.ucp_ep_create(worker.value, { sockaddr, flags, err_mode }, ep));

  const question = Buffer.from(text);
  const { length } = question;
  const eager = { flags: ucx.UCP_AM_SEND_FLAG_EAGER };
  await check('ask', ucx.ucp_am_send_nbx(ep.value, QUESTION, null, 0, question, length, eager));

  const [answer, whole] = [Buffer.alloc(length), { flags: ucx.UCP_STREAM_RECV_FLAG_WAITALL }];
  await check('hear', ucx.ucp_stream_recv_nbx(ep.value, answer, length, {}, whole));
  console.log(`The server says: ${answer}`);
  await check('close', ucx.ucp_ep_close_nbx(ep.value, {}));
}

await (role === 'server' ? server() : client());
await ucx.ucp_cleanup(context.value);
