// The editor's Worker. It gets one request, with a port for its reports, and is then thrown away.
import type { Reporter, Request } from './protocol.js';
import { runCode } from './run-code.js';

addEventListener(
  'message',
  ({ data, ports: [port] }: MessageEvent<Request>) => {
    const report: Reporter = port.postMessage.bind(port);
    void runCode(data, report).finally(() => report({ kind: 'done' }));
  },
  { once: true },
);
