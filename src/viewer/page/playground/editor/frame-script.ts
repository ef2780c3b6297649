/** All that runs in the sandbox's frame: it starts the Worker, and hands it the request and a port. */
export const FRAME_SCRIPT = `onmessage = ({ source, data, ports }) => {
  if (source !== parent) return;
  const worker = new Worker(URL.createObjectURL(new Blob([data.script])));
  worker.postMessage(data.request, ports);
};`;
