/** A function that runs `work` once, `delayMs` after the first of any number of calls. */
export function throttled(delayMs: number, work: () => void): () => void {
  let isDue = false;
  return () => {
    if (isDue) return;
    isDue = true;
    setTimeout(() => {
      isDue = false;
      work();
    }, delayMs);
  };
}
