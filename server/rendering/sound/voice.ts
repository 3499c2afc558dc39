import type { SoundClip } from '../../../lib/scene/sound.ts'
import { Stretcher } from '../../../lib/sound/stretch.ts'
import { sampleRate } from '../../media/sound.ts'
import type { MediaFile } from '../../media/types.ts'
import type { Span, Tape } from './tape.ts'

export const toSamples = (seconds: number): number => Math.round(seconds * sampleRate)

/** One clip as it sounds within a range of the mash. Positions are frames at 48 kHz. */
export class Voice {
  /** The frames of the mash in which it is heard. */
  readonly from: number
  readonly to: number
  /** What it reads of its file: at most two spans, where a loop wraps. */
  readonly spans: Span[]
  /** One for each span, once they are decoded. */
  tapes: Tape[] = []
  readonly #clip: SoundClip
  readonly #start: number
  readonly #trim: number
  /** Not a whole number, so that a loop does not drift. */
  readonly #period: number
  readonly #stretcher?: Stretcher
  #gainPoint = 0

  constructor(clip: SoundClip, file: MediaFile, range: { from: number; to: number }) {
    this.#clip = clip
    this.#start = toSamples(clip.start)
    // Rounded as one, so that the two halves of a split clip meet at the very same sample.
    this.#trim = toSamples(clip.trim - clip.start) + this.#start
    this.#period = Math.max(1, clip.sourceDuration * sampleRate)
    if (clip.speed !== 1) this.#stretcher = new Stretcher(clip.speed)
    this.from = Math.max(this.#start, range.from)
    this.to = Math.min(toSamples(clip.start + clip.duration), range.to)
    this.spans = this.to > this.from ? this.#spansOf(file) : []
  }

  /** Adds its sound to `mix`, whose first frame is the mash's frame `at`. Calls must go forwards. */
  async addTo(mix: Float32Array, at: number): Promise<void> {
    const first = Math.max(at, this.from)
    const count = Math.min(at + mix.length / 2, this.to) - first
    const [from, to] = this.#needs(first, count)
    const source = new Float32Array((to - from) * 2)
    for (const piece of this.#pieces(from, to)) {
      const index = this.spans.findIndex((span) => piece.from >= span.from && piece.to <= span.to)
      await this.tapes[index]!.read(
        source.subarray(piece.at * 2, (piece.at + piece.to - piece.from) * 2),
        piece.from,
      )
    }
    const sound = this.#stretcher?.render(source, from, first - this.#start, count) ?? source
    this.#addWithGain(mix.subarray((first - at) * 2), sound, first - this.#start)
  }

  /** Source frames, counted from the trim and on through every pass of a loop. */
  #needs(first: number, count: number): [from: number, to: number] {
    const at = first - this.#start
    return this.#stretcher?.needs(at, count) ?? [at, at + count]
  }

  /** Where those frames are in the file, and how far from the first of them each piece goes. */
  *#pieces(first: number, end: number): Generator<{ from: number; to: number; at: number }> {
    const [from, to] = [first + this.#trim, end + this.#trim]
    const { loop } = this.#clip
    for (let pass = loop ? Math.max(0, Math.floor(from / this.#period) - 1) : 0; ; pass++) {
      const [start, next] = [Math.round(pass * this.#period), Math.round((pass + 1) * this.#period)]
      const piece = { from: Math.max(from, start) - start, to: Math.min(to, next) - start }
      if (piece.to > piece.from) yield { ...piece, at: piece.from + start - from }
      if (!loop || next >= to) return
    }
  }

  #spansOf(file: MediaFile): Span[] {
    const [from, to] = this.#needs(this.from, this.to - this.from)
    if (this.#clip.loop && to - from >= this.#period - 1)
      return [{ file, from: 0, to: Math.ceil(this.#period) }]
    return [...this.#pieces(from, to)].map((piece) => ({ file, from: piece.from, to: piece.to }))
  }

  #addWithGain(mix: Float32Array, sound: Float32Array, first: number): void {
    const { envelope } = this.#clip
    for (let done = 0; done < sound.length / 2;) {
      const at = first + done
      const frameOf = (point: number): number => (envelope[point]?.time ?? Infinity) * sampleRate
      while (frameOf(this.#gainPoint + 1) <= at) this.#gainPoint++
      const [start, next] = [frameOf(this.#gainPoint), frameOf(this.#gainPoint + 1)]
      const level = envelope[this.#gainPoint]!.gain
      const slope = ((envelope[this.#gainPoint + 1]?.gain ?? level) - level) / (next - start)
      const end = Math.min(sound.length / 2, Math.ceil(next) - first)
      for (let gain = level + slope * (at - start); done < end; done++, gain += slope) {
        mix[done * 2]! += sound[done * 2]! * gain
        mix[done * 2 + 1]! += sound[done * 2 + 1]! * gain
      }
    }
  }
}
