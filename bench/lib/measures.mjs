export const mean = (numbers) => numbers.reduce((sum, value) => sum + value, 0) / numbers.length;

export const quantile = (numbers, share) => numbers.toSorted((a, b) => a - b)[Math.floor(share * (numbers.length - 1))];

/** The mean of each figure over some rows. */
export const meansOf = (rows) => ({
  n: rows.length,
  ...Object.fromEntries(Object.keys(rows[0] ?? {}).map((key) => [key, +mean(rows.map((row) => row[key])).toFixed(3)])),
});

const overlaps = (a, b) => a.path === b.path && a.startLine <= b.endLine && b.startLine <= a.endLine;

/** NDCG@10, in which a labelled place earns at its first result only. */
export function ndcgOf(results, places) {
  let [left, earned, ideal] = [places, 0, 0];
  for (let rank = 0; rank < 10; rank++) {
    const missed = left.filter((place) => !results[rank] || !overlaps(results[rank], place));
    if (missed.length < left.length) earned += 1 / Math.log2(rank + 2);
    if (rank < places.length) ideal += 1 / Math.log2(rank + 2);
    left = missed;
  }
  return earned / ideal;
}

/** Whether all the labelled files are among the first one, and the first five. */
export function accuracyOf(results, places) {
  const order = [...new Set(results.map(({ path }) => path))];
  const last = Math.max(...places.map(({ path }) => order.indexOf(path) + 1 || Infinity));
  return { acc1: Number(last <= 1), acc5: Number(last <= 5) };
}

/** The share of some changes of which a prompt's items hold a place. */
export const coverageOf = (items, changes) =>
  mean(
    changes.map(({ path, lines }) =>
      Number(lines.some((line) => items.some((item) => overlaps(item, { path, startLine: line, endLine: line })))),
    ),
  );
