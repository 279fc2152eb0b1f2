// The natural approach, and Algorithm 2 with the sample sizes of crowdpac.reference.
import { antiAntiConcentrate, filter, mistakesAmong, subsampleSize } from "./filtering.mjs";
import { compareAndLabel } from "./labelling.mjs";
import { fit, sample, sampleSize } from "./protocol.mjs";
import { coin } from "./random.mjs";

// Fit a classifier to as many instances from `draw` as the standard learner needs.
async function learnFrom(draw, call, epsilon, delta) {
  const drawn = await draw(await sampleSize(epsilon, delta));
  const [xs, ys] = await compareAndLabel({ ...call, xs: drawn, delta });
  return fit(xs, ys, epsilon, delta);
}

export const learnNatural = (call) => learnFrom(sample, call, call.epsilon, call.delta / 2);

export async function phase1(call) {
  const eta = Math.sqrt(call.epsilon) / 3;
  const h = await learnFrom(sample, call, eta, call.delta / 6);
  return Object.assign(antiAntiConcentrate({ h, eta, seed: call.seed + 1 }), { unblurred: h });
}

export const phase2 = async (call) =>
  (await learnFromMistakes(call.h1, call, Math.sqrt(call.epsilon))) ?? call.h1.unblurred ?? call.h1;

export function phase3(call) {
  const s = Math.sqrt(call.epsilon);
  return learnFrom((n) => disagreements(call.h1, call.h2, n, s), call, s / 2, call.delta / 6);
}

export async function learn(call) {
  const h1 = await phase1(call);
  const h2 = await phase2({ ...call, h1 });
  const h3 = await phase3({ ...call, h1, h2 });
  return async (xs) => {
    const [a, b, c] = await Promise.all([h1(xs), h2(xs), h3(xs)]);
    return a.map((_, i) => Math.sign(a[i] + b[i] + c[i]));
  };
}

// Phase 2: fit to an even mix of instances that h gets wrong and right. Null if either runs short.
async function learnFromMistakes(h, call, s) {
  const delta = call.delta / 12;
  const kept = (4 * call.beta) / (1 + 2 * call.beta);
  const epsilon = (kept * s) / 2;
  const size = await sampleSize(epsilon, delta);
  const tail = Math.log(2 / delta);
  const each = size / 2 + Math.sqrt(1.5 * size * tail) + 2 * tail;

  const xs = await sample(subsampleSize(call.epsilon, delta) + Math.ceil((6 * each) / (kept * s)));
  const suspects = (await filter({ ...call, xs, h, delta })).inRest;
  const fresh = await sample(Math.ceil(each / (1 - s / 2)));
  const { ids, ys, mistakes } = await mistakesAmong([...suspects, ...fresh], h, { ...call, delta });

  const mistaken = new Set(mistakes);
  const lists = [suspects.filter((x) => mistaken.has(x)), fresh.filter((x) => !mistaken.has(x))];
  const toss = (i) => Math.floor(2 * coin(call.seed + 2, i));
  const mix = Array.from({ length: size }, (_, i) => lists[toss(i)].pop());
  if (mix.includes(undefined)) return null;
  const labels = new Map(ids.map((x, i) => [x, ys[i]]));
  return fit(mix, mix.map((x) => labels.get(x)), epsilon, delta);
}

async function disagreements(h1, h2, n, s) {
  let found = [];
  while (found.length < n) {
    const xs = await sample(Math.ceil(n / s));
    const [a, b] = await Promise.all([h1(xs), h2(xs)]);
    found = found.concat(xs.filter((_, i) => a[i] !== b[i]));
  }
  return found.slice(0, n);
}
