/** Frames between grains: 16 ms at 48 kHz. Each output frame is a crossfade of two of them. */
const hop = 768
/** How far a grain may move to continue the waveform of the one before: enough for a period of 50 Hz. */
const reach = 480
/** The search first tries every so many places, and then each one around the best. */
const coarse = 8
/** In each round, it looks at one frame in so many. */
const coarseStep = 11
const fineStep = 5

const fade = Float32Array.from({ length: hop }, (_, at) => Math.sin((Math.PI * at) / (2 * hop)) ** 2)

/** How alike two stretches of a hop are, from -1 to 1. Silence is like anything. */
function likeness(samples: Float32Array, first: number, second: number, step: number): number {
  let product = 0
  let firstEnergy = 0
  let secondEnergy = 0
  for (let a = first * 2, b = second * 2, end = a + hop * 2; a < end; a += step * 2, b += step * 2) {
    product += samples[a]! * samples[b]! + samples[a + 1]! * samples[b + 1]!
    firstEnergy += samples[a]! * samples[a]! + samples[a + 1]! * samples[a + 1]!
    secondEnergy += samples[b]! * samples[b]! + samples[b + 1]! * samples[b + 1]!
  }
  return (product + 1e-9) / (Math.sqrt(firstEnergy * secondEnergy) + 1e-9)
}

/**
 * Changes the speed of sound and keeps its pitch, by overlapping grains where their waveforms agree (WSOLA).
 * Every grain is placed from the clock and not from the grain before, so nothing drifts. Sound is interleaved
 * stereo at 48 kHz. Output frames count from the clip's start, and source frames from its trim.
 */
export class Stretcher {
  readonly #speed: number
  /** The hop being made, the source frames that fade out and in over it, and how alike those are. */
  #hop = NaN
  #fading = 0
  #rising = 0
  #likeness = 1

  constructor(speed: number) {
    this.#speed = speed
  }

  /** The source frames, from the first up to the second, that `count` output frames from `at` are made of. */
  needs(at: number, count: number): [from: number, to: number] {
    const [first, last] = [Math.floor(at / hop), Math.ceil((at + count) / hop)]
    return [Math.max(0, this.#place(first) - reach - hop), Math.max(this.#place(last), hop) + reach + hop]
  }

  /**
   * `source` holds what `needs` asked for, beginning at frame `from`. Calls that follow on from one another
   * join seamlessly, and any other starts afresh.
   */
  render(source: Float32Array, from: number, at: number, count: number): Float32Array<ArrayBuffer> {
    const result = new Float32Array(count * 2)
    for (let done = 0; done < count;) {
      const index = Math.floor((at + done) / hop)
      if (index !== this.#hop) this.#choose(source, from, index)
      const [fading, rising] = [this.#fading - from, this.#rising - from]
      const loss = 2 * (1 - Math.max(0, this.#likeness))
      for (let step = at + done - index * hop; step < hop && done < count; step++, done++) {
        const share = fade[step]!
        // Unlike sounds partly cancel in a crossfade, and this gives the level back.
        const lift = 1 / Math.sqrt(1 - loss * share * (1 - share))
        const a = (fading + step) * 2
        const b = (rising + step) * 2
        result[done * 2] = lift * (source[a]! + (source[b]! - source[a]!) * share)
        result[done * 2 + 1] = lift * (source[a + 1]! + (source[b + 1]! - source[a + 1]!) * share)
      }
    }
    return result
  }

  /** The source frame that the clock asks for at the start of a hop. */
  #place(index: number): number {
    return Math.round(index * hop * this.#speed)
  }

  #choose(source: Float32Array, from: number, index: number): void {
    const fading = index === this.#hop + 1 ? this.#rising + hop : this.#place(index)
    const ideal = Math.max(0, this.#place(index + 1) - hop)
    let best = ideal
    const search = (centre: number, width: number, stride: number, step: number): void => {
      let most = -Infinity
      for (let place = centre - width; place <= centre + width; place += stride) {
        const distance = Math.abs(place - ideal)
        if (place < 0 || distance > reach) continue
        // Among equals, as in silence or a steady tone, the nearest to the clock wins.
        const score = likeness(source, fading - from, place - from, step) - distance * 2e-5
        if (score > most) [best, most] = [place, score]
      }
    }
    search(ideal, reach, coarse, coarseStep)
    search(best, coarse - 1, 1, fineStep)
    this.#hop = index
    this.#fading = fading
    this.#rising = best
    this.#likeness = likeness(source, fading - from, best - from, 1)
  }
}
