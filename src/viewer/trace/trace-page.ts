import type { Trace } from '../../launch/trace/trace.js';
import { pageHtml } from '../page-html.js';
import { packSpans, type TracePageData } from './packed.js';

function pageWith(data: TracePageData): string {
  return pageHtml({ entry: 'trace', title: `Trace of ${data.header.command}`, data });
}

export function tracePage({ header, spans, outcome }: Trace): string {
  return pageWith({ header, whole: { added: packSpans(spans), outcome } });
}

export function liveTracePage(header: Trace['header']): string {
  return pageWith({ header });
}
