import { findResource } from '../../../lib/mash/sources.ts'
import { wholeFile } from './bytes.ts'
import type { Library } from './library.ts'
import { Recent } from './recent.ts'
import type { OpenFile, Origin } from './types.ts'

/** Peak levels from 0 to 255, `rate` of them a second. */
interface Waveform {
  rate: number
  buckets: Uint8Array
}

/** One that is decoded here is filled in a second at a time, as it is looked at. */
interface PartWaveform extends Waveform {
  secondsDone: Uint8Array
}

const bucketRate = 200
const mostWaveforms = 32
/** A step of more seconds than this is judged by its first second, so that an hour need not be decoded to draw it. */
const longestWholeStep = 3

async function fill(
  waveform: PartWaveform,
  file: OpenFile,
  from: number,
  to: number,
  signal?: AbortSignal,
): Promise<void> {
  const { buckets, secondsDone } = waveform
  for await (const { time, rate, channels } of file.sound?.(from) ?? []) {
    signal?.throwIfAborted()
    if (time >= to) break
    for (const samples of channels)
      for (let index = 0; index < samples.length; index++) {
        const bucket = Math.floor((time + index / rate) * bucketRate)
        const level = Math.min(255, Math.round(Math.abs(samples[index]!) * 255))
        if (level > buckets[bucket]!) buckets[bucket] = level
      }
    secondsDone.fill(1, from, Math.max(from, Math.floor(time)))
  }
  secondsDone.fill(1, from, to)
}

/** The peak levels that waveforms are drawn from: the server's, or else decoded one request at a time. */
export class Peaks {
  readonly #fetched = new Recent<Promise<Waveform | undefined>>(mostWaveforms)
  readonly #decoded = new Recent<PartWaveform>(mostWaveforms)
  #queue: Promise<unknown> = Promise.resolve()

  constructor(private readonly library: Library) {}

  async get(
    origin: Origin,
    from: number,
    to: number,
    count: number,
    signal?: AbortSignal,
  ): Promise<Float32Array> {
    const key = String(origin.id)
    const step = (to - from) / count
    let waveform = await (this.#fetched.get(key) ??
      this.#fetched.set(
        key,
        this.#fetch(origin).catch(() => undefined),
      ))
    if (!waveform) {
      const spans: [number, number][] =
        step > longestWholeStep
          ? Array.from({ length: count }, (_, index) => Math.ceil(from + index * step)).map((at) => [
              at,
              at + 1,
            ])
          : [[Math.floor(from), Math.ceil(to)]]
      const decoding = this.#queue.then(() => this.#decode(origin, spans, signal))
      this.#queue = decoding.catch(() => {})
      waveform = await decoding
    }
    const { buckets, rate } = waveform
    return Float32Array.from({ length: count }, (_, index) => {
      const first = Math.max(0, Math.floor((from + index * step) * rate + 1e-6))
      const end = Math.max(first + 1, Math.floor((from + (index + 1) * step) * rate + 1e-6))
      return buckets.subarray(first, end).reduce((most, level) => Math.max(most, level), 0) / 255
    })
  }

  async #fetch(origin: Origin): Promise<Waveform | undefined> {
    const rate = Number(findResource(origin.media, 'waveform')?.decoded?.rate)
    const location = rate > 0 && (await origin.locate('waveform'))
    if (!location) return undefined
    return { rate, buckets: new Uint8Array(await (await wholeFile(location, origin.name)).arrayBuffer()) }
  }

  async #decode(origin: Origin, spans: [number, number][], signal?: AbortSignal): Promise<Waveform> {
    signal?.throwIfAborted()
    const lease = await this.library.open(origin, 'sound')
    try {
      const seconds = Math.ceil(lease.file.facts.duration)
      const key = String(origin.id)
      const waveform =
        this.#decoded.get(key) ??
        this.#decoded.set(key, {
          rate: bucketRate,
          buckets: new Uint8Array(seconds * bucketRate),
          secondsDone: new Uint8Array(seconds),
        })
      for (const [from, to] of spans) {
        const first = waveform.secondsDone.indexOf(0, Math.max(0, from))
        const last = waveform.secondsDone.lastIndexOf(0, Math.max(0, to - 1))
        if (first >= 0 && first <= last) await fill(waveform, lease.file, first, last + 1, signal)
      }
      return waveform
    } finally {
      lease.release()
    }
  }
}
