import { sampleRate, type Sound } from './sound.ts'

const blockFrames = 4800
/** Seconds of sound that are kept scheduled, to ride out a busy main thread. */
const lead = 0.5
/** Seconds from scheduling a block to its start, at least. */
const margin = 0.04
const levelFrames = 1200

/** Seconds since playing began. */
export interface Clock {
  elapsed(): number
  /** Whether it is held up for want of sound. */
  readonly starved?: boolean
  stop(): void
}

export function wallClock(): Clock {
  const started = performance.now()
  return { elapsed: () => (performance.now() - started) / 1000, stop() {} }
}

/** Plays a sound in blocks that join to the sample, and is the clock that the picture follows. */
export class Speaker implements Clock {
  readonly #gain: GainNode
  /** The left and right peak of each short stretch that is scheduled, by its number. */
  readonly #levels = new Map<number, [number, number]>()
  #sound?: Sound
  #open: () => Sound
  #reopen = true
  /** The context's frame at which the sound's frame 0 plays. It moves on when a block is late. */
  #origin = -Infinity
  #scheduled = 0
  #elapsed = 0
  #filling?: Promise<void>
  #stopped = false

  constructor(
    private readonly audio: BaseAudioContext & Partial<AudioContext>,
    open: () => Sound,
    private readonly onError: (error: unknown) => void,
  ) {
    this.#open = open
    this.#gain = new GainNode(audio)
    this.#gain.connect(audio.destination)
  }

  /** Resolves once the first sound is on its way. */
  async start(volume: number): Promise<void> {
    this.#gain.gain.value = volume
    // Two blocks at once, since the second is often the slowest to come.
    await this.#schedule(2 * blockFrames)
    this.#fill()
  }

  get starved(): boolean {
    return this.#elapsed >= this.#scheduled / sampleRate
  }

  setVolume(volume: number): void {
    if (Math.abs(this.#gain.gain.value - volume) > 1e-4)
      this.#gain.gain.setTargetAtTime(volume, this.audio.currentTime, 0.01)
  }

  /** Goes on with another sound after what is scheduled, so that an edit does not stop the clock. */
  replace(open: () => Sound): void {
    this.#open = open
    this.#reopen = true
  }

  elapsed(): number {
    const { audio } = this
    const { contextTime = 0, performanceTime = 0 } = audio.getOutputTimestamp?.() ?? {}
    // The output's timestamp says what is being heard, which is later than what is being rendered.
    const heard = performanceTime
      ? Math.min(audio.currentTime, contextTime + (performance.now() - performanceTime) / 1000)
      : audio.currentTime - (audio.outputLatency ?? 0)
    const frames = Math.min(this.#scheduled, heard * sampleRate - this.#origin)
    this.#fill()
    return (this.#elapsed = Math.max(this.#elapsed, frames / sampleRate))
  }

  levels(): [number, number] {
    return this.#levels.get(Math.floor((this.#elapsed * sampleRate) / levelFrames)) ?? [0, 0]
  }

  stop(): void {
    this.#stopped = true
    this.#sound?.close()
    // A sudden stop would click.
    this.#gain.gain.setTargetAtTime(0, this.audio.currentTime, 0.004)
    setTimeout(() => this.#gain.disconnect(), 60)
  }

  #fill(): void {
    const wanted = (): boolean =>
      !this.#stopped && (this.#origin + this.#scheduled) / sampleRate - this.audio.currentTime < lead
    if (this.#filling || !wanted()) return
    this.#filling = (async () => {
      while (wanted()) await this.#schedule(blockFrames)
      this.#filling = undefined
    })().catch(this.onError)
  }

  async #schedule(length: number): Promise<void> {
    const from = this.#scheduled
    if (this.#reopen) {
      this.#sound?.close()
      this.#sound = this.#open()
      this.#reopen = false
    }
    const samples = await this.#sound!.read(from, from + length)
    if (this.#stopped) return
    const buffer = new AudioBuffer({ length, numberOfChannels: 2, sampleRate })
    const [left, right] = [buffer.getChannelData(0), buffer.getChannelData(1)]
    for (let first = 0; first < length; first += levelFrames) {
      const peaks: [number, number] = [0, 0]
      for (let at = first; at < first + levelFrames; at++) {
        peaks[0] = Math.max(peaks[0], Math.abs((left[at] = samples[at * 2]!)))
        peaks[1] = Math.max(peaks[1], Math.abs((right[at] = samples[at * 2 + 1]!)))
      }
      const number = (from + first) / levelFrames
      this.#levels.set(number, peaks)
      this.#levels.delete(number - (2 * sampleRate) / levelFrames)
    }
    const now = this.audio.currentTime * sampleRate
    if (this.#origin + from < now) this.#origin = Math.ceil(now + margin * sampleRate) - from
    const node = new AudioBufferSourceNode(this.audio, { buffer })
    node.connect(this.#gain)
    // Unlike timers and animation frames, this goes on in a hidden page.
    node.onended = () => this.#fill()
    node.start((this.#origin + from) / sampleRate)
    this.#scheduled += length
  }
}
