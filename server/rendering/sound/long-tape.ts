import { PassThrough } from 'node:stream'
import { frameBytes } from '../../media/sound.ts'
import { decodeSpans } from './decode.ts'
import { bytesOf, type Span, type Tape } from './tape.ts'

/** Sound too long to put on disk. An FFmpeg of its own decodes it as it is read, and starts again to go back. */
export class LongTape implements Tape {
  readonly #span: Span
  readonly #signal?: AbortSignal
  #run?: { chunks: AsyncIterator<Buffer, undefined>; done: Promise<void>; stop: AbortController }
  /** What has been decoded since the last read began, and the frame at which that starts. */
  #kept = Buffer.alloc(0)
  #keptFrom = 0

  constructor(span: Span, signal?: AbortSignal) {
    this.#span = span
    this.#signal = signal
  }

  async read(target: Float32Array, from: number): Promise<void> {
    if (!this.#run || from < this.#keptFrom) await this.#start(from)
    let skip = (from - this.#keptFrom) * frameBytes
    const parts: Buffer[] = []
    for (let chunk: Buffer | undefined = this.#kept, bytes = 0; chunk;) {
      parts.push(chunk.subarray(skip))
      bytes += Math.max(0, chunk.length - skip)
      skip = Math.max(0, skip - chunk.length)
      chunk = bytes < target.byteLength ? await this.#next() : undefined
    }
    this.#kept = Buffer.concat(parts)
    this.#keptFrom = from
    this.#kept.copy(bytesOf(target))
  }

  async close(): Promise<void> {
    this.#run?.stop.abort()
    await this.#run?.done.catch(() => {})
    this.#run = undefined
  }

  async #start(from: number): Promise<void> {
    await this.close()
    const stop = new AbortController()
    const target = new PassThrough({ highWaterMark: 1 << 18 })
    const signal = this.#signal ? AbortSignal.any([stop.signal, this.#signal]) : stop.signal
    const done = decodeSpans([{ ...this.#span, from, target }], signal)
    done.catch(() => target.destroy())
    this.#run = { chunks: target[Symbol.asyncIterator](), done, stop }
    this.#kept = Buffer.alloc(0)
    this.#keptFrom = from
  }

  async #next(): Promise<Buffer | undefined> {
    const { chunks, done } = this.#run!
    // When the pipe breaks, FFmpeg's own error says why.
    const { value } = await chunks.next().catch(() => ({ value: undefined }))
    if (!value) await done
    return value
  }
}
