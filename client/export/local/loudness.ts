import { overlapping, sampleRate, type Sound } from '../../playback/sound/sound.ts'

/** The two stages of K-weighting at 48 kHz, from ITU-R BS.1770: b0, b1, b2, a1 and a2. */
const weighting = [
  [1.53512485958697, -2.69169618940638, 1.19839281085285, -1.69065929318241, 0.73248077421585],
  [1, -2, 1, -1.99004745483398, 0.99007225036621],
] as const
const stepFrames = sampleRate / 10
const silence = -70
/** Of full scale: -1.5 dB, as on the server. */
const ceiling = 10 ** (-1.5 / 20)
/** The limiter's gain changes in straight lines of this many frames, and recovers by this factor in each. */
const limiterFrames = 240
const recovery = 1.06
/** LU that limiting may cost before the gain is raised to make up for it. */
const tolerance = 0.3
const mostCorrections = 2

const toLufs = (power: number): number => -0.691 + 10 * Math.log10(power)
const mean = (values: number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length

/** The gated loudness in LUFS of a sound's first `length` frames, and their peak. It closes the sound. */
async function measure(
  sound: Sound,
  length: number,
  signal?: AbortSignal,
): Promise<{ loudness: number; peak: number }> {
  const states = [0, 1].flatMap((side) =>
    weighting.map((factors) => ({ side, factors, first: 0, second: 0 })),
  )
  const powers: number[] = []
  let peak = 0
  try {
    for (let from = 0; from + stepFrames <= length; from += stepFrames) {
      signal?.throwIfAborted()
      const samples = Float64Array.from(await sound.read(from, from + stepFrames))
      for (const sample of samples) peak = Math.max(peak, Math.abs(sample))
      for (const state of states) {
        const [b0, b1, b2, a1, a2] = state.factors
        for (let at = state.side; at < samples.length; at += 2) {
          const input = samples[at]!
          const output = (samples[at] = b0 * input + state.first)
          state.first = b1 * input - a1 * output + state.second
          state.second = b2 * input - a2 * output
        }
      }
      powers.push(samples.reduce((sum, sample) => sum + sample * sample, 0) / stepFrames)
    }
  } finally {
    sound.close()
  }
  const blocks = powers.slice(3).map((_, index) => mean(powers.slice(index, index + 4)))
  const heard = blocks.filter((power) => toLufs(power) > silence)
  const gate = mean(heard) / 10
  return { loudness: toLufs(mean(heard.filter((power) => power > gate))), peak }
}

/** The sound times `gain`, turned down only around peaks that would pass the ceiling. */
function limited(given: Sound, gain: number): Sound {
  const sound = overlapping(given)
  let current: number | undefined
  return {
    async read(from, to) {
      const samples = await sound.read(from, to + limiterFrames)
      const result = new Float32Array((to - from) * 2)
      const allowed = (first: number, end: number): number =>
        Math.min(
          gain,
          ceiling / samples.subarray(first, end).reduce((most, one) => Math.max(most, Math.abs(one)), 0),
        )
      for (let first = 0; first < result.length; first += limiterFrames * 2) {
        const end = Math.min(result.length, first + limiterFrames * 2)
        const start = current ?? allowed(first, end)
        current = Math.min(start * recovery, allowed(first, end + limiterFrames * 2))
        for (let at = first; at < end; at++)
          result[at] = samples[at]! * (start + ((current - start) * (at - first)) / (end - first))
      }
      return result
    },
    close: () => sound.close(),
  }
}

/** Measures the mix, and then gives it with one steady gain that brings it to `target` LUFS. Silence stays. */
export async function normalised(
  mix: () => Sound,
  length: number,
  target: number,
  signal?: AbortSignal,
): Promise<Sound> {
  const { loudness, peak } = await measure(mix(), length, signal)
  if (!(loudness > silence)) return mix()
  let gain = 10 ** ((target - loudness) / 20)
  for (let round = 0; peak * gain > ceiling && round < mostCorrections; round++) {
    const shortfall = target - (await measure(limited(mix(), gain), length, signal)).loudness
    if (!(shortfall > tolerance)) break
    gain *= 10 ** (shortfall / 20)
  }
  return limited(mix(), gain)
}
