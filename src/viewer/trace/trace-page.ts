import type { Trace } from '../../trace/trace.js';
import { pageHtml } from '../page-html.js';
import { packSpans, type TracePageData } from '../../trace/packed.js';
import { readTraceAs } from '../../trace/read-trace.js';

function pageWith(data: TracePageData): string {
  return pageHtml({ entry: 'trace', title: `Trace of ${data.header.command}`, data });
}

export function tracePage(path: string): string {
  const { header, spans, outcome } = readTraceAs(path, packSpans);
  return pageWith({ header, whole: { added: spans, outcome } });
}

export function liveTracePage(header: Trace['header']): string {
  return pageWith({ header });
}
