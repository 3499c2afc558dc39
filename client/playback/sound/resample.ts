import { sampleRate, type Sound } from './sound.ts'

const taps = 32
const mostPhases = 1024
/** The share of the lower rate's band that is kept, as in FFmpeg's resampler. */
const cutoff = 0.97

const greatestDivisor = (a: number, b: number): number => (b ? greatestDivisor(b, a % b) : a)

interface Filter {
  length: number
  phases: number
  /** `length` weights of a windowed sinc for each fraction of a frame. */
  weights: Float32Array
}

const filters = new Map<number, Filter>()

function filterFor(rate: number): Filter {
  const band = Math.min(1, (cutoff * sampleRate) / rate)
  const length = 2 * Math.ceil(taps / band / 2)
  const phases = Math.min(mostPhases, sampleRate / greatestDivisor(sampleRate, rate))
  const weights = Float32Array.from({ length: phases * length }, (_, index) => {
    const distance = (index % length) - (length / 2 - 1) - Math.floor(index / length) / phases
    const angle = Math.PI * distance * band
    const turn = (2 * Math.PI * distance) / length
    const blackman = 0.42 + 0.5 * Math.cos(turn) + 0.08 * Math.cos(2 * turn)
    return band * blackman * (angle ? Math.sin(angle) / angle : 1)
  })
  return { length, phases, weights }
}

/** A sound whose frames come `rate` to the second, at 48 kHz. */
export function resampled(sound: Sound, rate: number): Sound {
  if (rate === sampleRate) return sound
  if (!filters.has(rate)) filters.set(rate, filterFor(rate))
  const { length, phases, weights } = filters.get(rate)!
  const position = (frame: number): number => Math.round((frame * rate * phases) / sampleRate)
  return {
    async read(from, to) {
      const first = Math.floor(position(from) / phases)
      const before = length / 2 - 1
      const source = await sound.read(first - before, Math.floor(position(to) / phases) - before + length)
      const samples = new Float32Array((to - from) * 2)
      for (let frame = from, out = 0; frame < to; frame++) {
        const place = position(frame) - first * phases
        let at = Math.floor(place / phases) * 2
        let left = 0
        let right = 0
        for (let tap = (place % phases) * length, end = tap + length; tap < end; tap++) {
          left += weights[tap]! * source[at++]!
          right += weights[tap]! * source[at++]!
        }
        samples[out++] = left
        samples[out++] = right
      }
      return samples
    },
    close: () => sound.close(),
  }
}
