import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { WebSocketServer } from 'ws';
import type { TraceHeader, TraceUpdate } from '../../trace/trace.js';
import { servePage } from '../server.js';
import { packSpans, type PackedUpdate } from '../../trace/packed.js';
import { liveTracePage } from './trace-page.js';

const GOODBYE_MS = 1000;

export interface LiveView {
  readonly url: string;
  update(update: TraceUpdate): void;
  close(): Promise<void>;
}

/** Serves the trace page of a running job. A page that is opened late is sent all that it missed. */
export async function serveLiveView(header: TraceHeader, port?: number): Promise<LiveView> {
  const history: string[] = [];
  let present: string | undefined;
  // A page has nothing to say, so any message from it ends its connection.
  const pages = new WebSocketServer({ noServer: true, maxPayload: 1 });
  const server = await servePage({
    port,
    html: () => liveTracePage(header),
    upgrade(request, socket, head) {
      pages.handleUpgrade(request, socket, head, (page) => {
        page.on('error', () => page.terminate());
        for (const message of history) page.send(message);
        if (present) page.send(present);
      });
    },
  });
  const broadcast = (update: PackedUpdate): string => {
    const message = JSON.stringify(update);
    for (const page of pages.clients) page.send(message);
    return message;
  };

  return {
    url: server.url,
    update({ ended, open, outcome }) {
      if (ended.length > 0) history.push(broadcast({ added: packSpans(ended), outcome }));
      present = broadcast({ added: [], open: packSpans(open), outcome });
    },
    async close() {
      const goodbyes = [...pages.clients].map((page) => {
        page.close();
        return once(page, 'close');
      });
      await Promise.race([Promise.allSettled(goodbyes), sleep(GOODBYE_MS, 0, { ref: false })]);
      await server.close();
    },
  };
}
