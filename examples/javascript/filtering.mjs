// Algorithms 3 and 4, with the repairs of crowdpac.reference.
import { compareAndLabel } from "./labelling.mjs";
import { compare } from "./protocol.mjs";
import { coin } from "./random.mjs";

export function antiAntiConcentrate({ h, eta, seed }) {
  const flip = eta / (2 - eta);
  return async (xs) => (await h(xs)).map((y, i) => (coin(seed, xs[i]) < flip ? -y : y));
}

export const subsampleSize = (epsilon, delta) =>
  Math.ceil((8 * Math.log(16 / delta)) / Math.sqrt(epsilon) + (24 / delta) ** 0.001);

// Label the ids, and return the labelled ids that h gets wrong with them.
export async function mistakesAmong(xs, h, call) {
  const [ids, ys] = await compareAndLabel({ ...call, xs });
  const predicted = await h(ids);
  return { ids, ys, mistakes: ids.filter((_, i) => ys[i] !== predicted[i]) };
}

// The highest negative and the lowest positive of sorted ids, or null.
const supports = (ids, ys) => [ids[ys.lastIndexOf(-1)] ?? null, ids[ys.indexOf(1)] ?? null];

export async function findSupports(call) {
  const { xs, epsilon, delta, seed } = call;
  // Here xs may come in any order, so each id draws a lot.
  const lots = xs.map((x) => [coin(seed + 3, x), x]).sort((a, b) => a[0] - b[0]);
  const U = lots.slice(0, subsampleSize(epsilon, delta)).map(([, x]) => x);
  return supports(...(await compareAndLabel({ ...call, xs: U, delta: delta / 8 })));
}

export async function filter(call) {
  const { xs, h, epsilon, delta } = call;
  const b = subsampleSize(epsilon, delta); // xs are independent draws, so the first b will do
  const U = await mistakesAmong(xs.slice(0, b), h, { ...call, delta: delta / 8 });
  const [x_minus, x_plus] = supports(U.ids, U.ys);
  const [outside, inside] = await siftBySupports({ ...call, xs: xs.slice(b), x_minus, x_plus });
  const labelled = await mistakesAmong(inside, h, { ...call, delta: delta / 3 });
  return { inSubsample: U.mistakes, inRest: [...outside, ...labelled.mistakes] };
}

export async function filterMistakes(call) {
  const { inSubsample, inRest } = await filter(call);
  return [...inSubsample, ...inRest];
}

// Compare each id with both supports, and drop it as soon as the votes agree with h.
export async function siftBySupports({ xs, h, x_minus, x_plus, beta, epsilon }) {
  const rounds = Math.ceil(Math.log(16 / epsilon) / beta ** 2) | 1;
  const predicted = await h(xs);
  // low and high: by how many votes "x is above" leads, for either support.
  let open = xs.map((x, i) => ({ x, sign: predicted[i], low: 0, high: 0 }));
  for (let t = 1; t <= rounds && open.length; t += 2) {
    const votes = Math.min(t, 2);
    const ids = open.map(({ x }) => x);
    const over = (support, ifMissing) =>
      support === null ? ids.map(() => ifMissing) : compare(ids, [support], votes);
    const [low, high] = await Promise.all([over(x_minus, votes), over(x_plus, 0)]);
    open.forEach((item, i) => {
      item.low += 2 * low[i] - votes;
      item.high += 2 * high[i] - votes;
    });
    open = open.filter((item) => (item.sign === -1 ? item.low > 0 : item.high < 0));
  }
  const between = ({ low, high }) => low > 0 && high < 0;
  const outside = open.filter((item) => !between(item));
  return [outside, open.filter(between)].map((items) => items.map(({ x }) => x));
}
