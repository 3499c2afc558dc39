/** A small seeded generator, for tests whose cases are too slow to shrink. */
export function seeded(seed: number) {
  let state = Math.imul(seed + 1, 0x9e3779b1) >>> 0 || 1
  const next = () => {
    state ^= state << 13
    state ^= state >>> 17
    state ^= state << 5
    return (state >>> 0) / 2 ** 32
  }
  return {
    next,
    between: (low: number, high: number) => Number((low + next() * (high - low)).toFixed(3)),
    whole: (low: number, high: number) => low + Math.floor(next() * (high - low + 1)),
    chance: (odds: number) => next() < odds,
    pick: <Item>(items: readonly Item[]): Item => items[Math.floor(next() * items.length)],
  }
}
