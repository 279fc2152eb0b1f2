// Algorithm 1: sort by majority votes, then search for the threshold.
import { compare, label } from "./protocol.mjs";
import { coin } from "./random.mjs";

// Hoeffding: with so many votes each, some majority is wrong with probability at most delta.
export function votesNeeded(margin, queries, delta) {
  const votes = Math.ceil(Math.log(Math.max(queries, 1) / delta) / (2 * margin ** 2));
  return votes % 2 ? votes : votes + 1;
}

export function majority({ votes }) {
  return votes.reduce((sum, vote) => sum + vote, 0) > 0 ? 1 : -1;
}

export function sort({ xs, beta, delta, seed }) {
  const votes = votesNeeded(beta, xs.length ** 2 / 2, delta);

  async function quicksort(part) {
    if (part.length < 2) return part;
    const pivot = part.reduce((x, y) => (coin(seed, x) < coin(seed, y) ? x : y));
    const others = part.filter((x) => x !== pivot);
    const ayes = await compare(others, [pivot], votes);
    const [below, above] = await Promise.all([
      quicksort(others.filter((_, i) => 2 * ayes[i] < votes)),
      quicksort(others.filter((_, i) => 2 * ayes[i] > votes)),
    ]);
    return [...below, pivot, ...above];
  }
  return quicksort(xs);
}

export async function findThreshold({ xs, alpha, delta }) {
  const votes = votesNeeded(alpha, Math.ceil(Math.log2(xs.length + 1)), delta);
  let [low, high] = [0, xs.length];
  while (low < high) {
    const middle = Math.floor((low + high) / 2);
    const [ayes] = await label([xs[middle]], votes);
    if (2 * ayes > votes) high = middle;
    else low = middle + 1;
  }
  return low;
}

export async function compareAndLabel(call) {
  const delta = call.delta / 2;
  const xs = await sort({ ...call, delta });
  const negatives = await findThreshold({ ...call, xs, delta });
  return [xs, xs.map((_, i) => (i < negatives ? -1 : 1))];
}
