// Where the editor's code runs. A Worker has no page to touch. Its frame has an origin of its own,
// which keeps the page's storage from it, and a policy that it inherits, which allows no request.
import type { Report, Request } from '../../../worker/protocol.js';
import { html } from '../../dom.js';
import { FRAME_SCRIPT } from './frame-script.js';

const POLICY = "default-src 'none'; script-src 'unsafe-inline' 'unsafe-eval'; worker-src blob:";
const FRAME = `<!doctype html><meta http-equiv="Content-Security-Policy" content="${POLICY}"><script>${FRAME_SCRIPT}</script>`;

/**
 * @param onReport must not trust a report, since the code can tamper with all that is around it
 * @returns the way to stop it
 */
export function runInSandbox(
  script: string,
  request: Request,
  onReport: (report: Report) => void,
): () => void {
  const frame = html('iframe', { sandbox: 'allow-scripts', hidden: '', srcdoc: FRAME });
  const { port1: own, port2: theirs } = new MessageChannel();
  own.onmessage = ({ data }: MessageEvent<Report>) => onReport(data);
  // The frame's origin has no name to address it by.
  frame.onload = () => frame.contentWindow?.postMessage({ script, request }, '*', [theirs]);
  document.body.append(frame);
  return () => {
    own.onmessage = null;
    own.close();
    // A Worker ends with its frame, even in the middle of a loop.
    frame.remove();
  };
}
