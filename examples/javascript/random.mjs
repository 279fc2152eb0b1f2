// Math.random takes no seed, so a failure that depended on it could not be replayed.

// A number in [0, 1) that looks random, and is the same for the same seed and key.
export function coin(seed, key) {
  let z = key;
  for (const multiplier of [0x9e3779b1, 0x85ebca6b, 0xc2b2ae35]) {
    z = Math.imul(z ^ seed, multiplier);
    z ^= z >>> 15;
  }
  return (z >>> 0) / 2 ** 32;
}
