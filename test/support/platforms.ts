/** The textbook's model: every pair of ranks is α + n·β apart, and reducing costs n·γ. */
export function flatPlatform(link, rest = {}) {
  const full = { overheadUs: 0, gapUs: 0, ...link };
  return {
    version: 1,
    levels: { socket: full, node: full, network: full },
    sharedCard: false,
    ...rest,
  };
}
