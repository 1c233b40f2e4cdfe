/**
 * Fits a conditional logit model with Adam. A choice is `{ options, weight }`, and an option has `isRight`.
 * `model.score(option, weights)` gives its logit; `model.slope(option, weights, amount, sums)` adds its gradient.
 * With `each`, every right option is to beat the wrong ones; otherwise any one of them will do.
 */
export function fit(choices, start, model, { each, shrink, rounds = 200, rate = 0.1, floor = -Infinity }) {
  const weights = Float64Array.from(start);
  const [drift, spread] = [0, 1].map(() => new Float64Array(weights.length));
  for (let round = 1; round <= rounds; round++) {
    const sums = weights.map((weight, i) => shrink * (weight - start[i]));
    for (const choice of choices) addGradient(choice, weights, model, each, sums);
    sums.forEach((sum, i) => {
      drift[i] = 0.9 * drift[i] + 0.1 * sum;
      spread[i] = 0.99 * spread[i] + 0.01 * sum ** 2;
      const step = drift[i] / (1 - 0.9 ** round) / (Math.sqrt(spread[i] / (1 - 0.99 ** round)) + 1e-9);
      weights[i] = Math.max(floor, weights[i] - rate * (1 - round / (rounds + 1)) * step);
    });
  }
  return [...weights];
}

function addGradient({ options, weight = 1 }, weights, model, each, sums) {
  const logits = options.map((option) => model.score(option, weights));
  const top = logits.reduce((most, logit) => Math.max(most, logit));
  const odds = logits.map((logit) => Math.exp(logit - top) + 1e-30);
  const right = options.flatMap((option, i) => (option.isRight ? [i] : []));
  const wrongOdds = odds.reduce((sum, value, i) => sum + (options[i].isRight ? 0 : value), 0);
  let wrongPull = 0;
  for (const group of each ? right.map((i) => [i]) : [right]) {
    const rightOdds = group.reduce((sum, i) => sum + odds[i], 0);
    const share = (each ? weight / right.length : weight) / (rightOdds + wrongOdds);
    wrongPull += share;
    for (const i of group) model.slope(options[i], weights, (-share * wrongOdds * odds[i]) / rightOdds, sums);
  }
  options.forEach((option, i) => {
    if (!option.isRight && wrongPull * odds[i] > 1e-6) model.slope(option, weights, wrongPull * odds[i], sums);
  });
}

export function dot(values, weights) {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i] * weights[i];
  return sum;
}

export function addScaled(values, amount, sums) {
  for (let i = 0; i < values.length; i++) sums[i] += amount * values[i];
}

/** For options that are `{ values, offset }`. */
export const LINEAR = {
  score: ({ values, offset = 0 }, weights) => offset + dot(values, weights),
  slope: ({ values }, _, amount, sums) => addScaled(values, amount, sums),
};

export const named = (names, weights) =>
  Object.fromEntries(names.map((name, i) => [name, Number(weights[i].toFixed(2))]));
