import type { SettledMash } from '../../../lib/mash/types.ts'
import { soundPlan, type GainPoint, type SoundClip } from '../../../lib/scene/sound.ts'
import type { Sources } from '../../state/editor.ts'
import type { Lease } from '../files/types.ts'
import { resolveSource } from '../sources.ts'
import { fileSound } from './file-sound.ts'
import { repeated, sampleRate, skipped, toSamples, type Sound } from './sound.ts'
import { atSpeed } from './speed.ts'

/** A clip's first sound is decoded this many frames before it is needed. */
const lookAhead = sampleRate / 2
/** Clips are read in blocks of their own, each while the one before is in use. */
const blockFrames = 4800

/** Adds `samples`, which start at the clip's frame `first`, to `sum` at the gain of each moment. */
function addWithGain(
  sum: Float32Array,
  samples: Float32Array,
  first: number,
  envelope: readonly GainPoint[],
): void {
  let index = 0
  for (let at = 0; at < samples.length; at += 2) {
    const time = (first + at / 2) / sampleRate
    while (index < envelope.length - 1 && envelope[index + 1]!.time <= time) index++
    const from = envelope[index]!
    const to = envelope[index + 1]
    const gain = to
      ? from.gain + ((to.gain - from.gain) * (time - from.time)) / (to.time - from.time)
      : from.gain
    sum[at]! += samples[at]! * gain
    sum[at + 1]! += samples[at + 1]! * gain
  }
}

/** One clip that is sounding, or about to. */
class Voice {
  readonly start: number
  readonly end: number
  #lease?: Lease
  #sound?: Sound
  #block: { first: number; samples: Promise<Float32Array> }
  #closed = false

  constructor(
    private readonly clip: SoundClip,
    from: number,
    private readonly open: () => Promise<Lease>,
  ) {
    this.start = toSamples(clip.start)
    this.end = toSamples(clip.start + clip.duration)
    this.#block = this.#fetch(Math.max(0, from - this.start))
  }

  /** Adds its part to `sum`, which starts at the mash's frame `from`. */
  async addTo(sum: Float32Array, from: number): Promise<void> {
    const end = Math.min(this.end, from + sum.length / 2) - this.start
    for (let at = Math.max(this.#block.first, from - this.start); at < end;) {
      const { first } = this.#block
      const samples = await this.#block.samples
      const until = Math.min(end, first + blockFrames)
      const part = samples.subarray((at - first) * 2, (until - first) * 2)
      addWithGain(sum.subarray((this.start + at - from) * 2), part, at, this.clip.envelope)
      at = Math.max(at, until)
      if (until === first + blockFrames && this.start + until < this.end) this.#block = this.#fetch(until)
    }
  }

  close(): void {
    this.#closed = true
    this.#sound?.close()
    this.#lease?.release()
  }

  #fetch(first: number): { first: number; samples: Promise<Float32Array> } {
    const samples = this.#read(first)
    // A failure is met when the block is needed.
    samples.catch(() => {})
    return { first, samples }
  }

  async #read(first: number): Promise<Float32Array> {
    for (;;) {
      const lease = (this.#lease ??= await this.open())
      if (this.#closed) {
        lease.release()
        return new Float32Array(blockFrames * 2)
      }
      const { start, trim, speed, loop, sourceDuration } = this.clip
      // Rounded as one, so that the two halves of a split clip meet at the very same sample.
      const offset = toSamples(trim - start) + this.start
      const whole = (): Sound => fileSound(lease.file)
      this.#sound ??= atSpeed(
        skipped(loop ? repeated(whole, Math.max(1, sourceDuration * sampleRate)) : whole(), offset),
        speed,
      )
      try {
        return await this.#sound.read(first, first + blockFrames)
      } catch (error) {
        if (this.#closed || !lease.fail(error)) throw error
        this.#sound.close()
        lease.release()
        this.#sound = this.#lease = undefined
      }
    }
  }
}

export function planOf(mash: SettledMash, sources: Sources): SoundClip[] {
  return soundPlan(mash, (source) => sources.factsOf(resolveSource(mash, source)))
}

/**
 * The sum of a mash's clips, which both the player and the export in the browser use. Its windows must not overlap.
 * A clip that cannot be read is silent, unless `onFault` throws.
 */
export function mixOf(
  mash: SettledMash,
  plan: readonly SoundClip[],
  sources: Sources,
  onFault: (error: unknown) => void,
): Sound {
  const voices = new Set<Voice>()
  let next = 0
  let closed = false
  const end = (voice: Voice): void => {
    voices.delete(voice)
    voice.close()
  }
  return {
    async read(from, to) {
      for (; !closed && next < plan.length && toSamples(plan[next]!.start) < to + lookAhead; next++) {
        const clip = plan[next]!
        if (toSamples(clip.start + clip.duration) > from)
          voices.add(new Voice(clip, from, () => sources.open(resolveSource(mash, clip.source), 'sound')))
      }
      const sum = new Float32Array((to - from) * 2)
      for (const voice of voices) {
        try {
          await voice.addTo(sum, from)
          if (voice.end <= to) end(voice)
        } catch (error) {
          end(voice)
          if (!closed) onFault(error)
        }
      }
      return sum
    },
    close() {
      closed = true
      voices.forEach(end)
    },
  }
}
