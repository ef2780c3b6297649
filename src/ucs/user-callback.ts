/** Runs a user's callback. What it throws surfaces as an uncaught error, not in our own state. */
export function runUserCallback(callback: () => void): void {
  try {
    callback();
  } catch (error) {
    queueMicrotask(() => {
      throw error;
    });
  }
}
