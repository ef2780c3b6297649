const LOCAL_PAGE = /^https?:\/\/(localhost|127\.0\.0\.1|\[::1\])(:\d+)?$/;

/**
 * Any page that the user visits may dial loopback, so a page must be local or on the list.
 * Only browsers send an origin. `null` is no proof of a local file: any site can send it.
 */
export function isAllowedOrigin(origin: string | undefined, list: string): boolean {
  if (origin === undefined || LOCAL_PAGE.test(origin)) return true;
  const allowed = list.split(',').map((each) => each.trim().toLowerCase().replace(/\/$/, ''));
  return allowed.includes('*') || (origin !== '' && allowed.includes(origin.toLowerCase()));
}
