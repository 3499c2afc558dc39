import { EncodedPacketSink, type InputVideoTrack, type VideoSample } from 'mediabunny'
import { lookOf, Presenter } from './presenter.ts'
import { canSkip, SkippingSink } from './skipping-sink.ts'
import { latestTimestamp } from './timestamps.ts'
import type { Drawable, FrameReader, Manner } from './types.ts'

/** Going forward by less than this many seconds, it is not worth looking for a shorter way. */
const shortHop = 0.25

/** Decodes forward from a key frame, holding the frame that shows and its two neighbours. */
class DecodedFrames implements FrameReader {
  #sink?: SkippingSink
  #samples?: AsyncGenerator<VideoSample, void>
  #previous?: VideoSample
  #current?: VideoSample
  #next?: VideoSample
  /** No frame comes before the current one. */
  #atFirst = false
  #shown?: { sample: VideoSample; manner: string; picture: Drawable }
  #closed = false

  constructor(
    private readonly track: InputVideoTrack,
    private readonly start: number,
    private readonly skips: boolean,
    private readonly presenter: Presenter,
  ) {}

  async frameAt(time: number, manner: Manner = {}): Promise<Drawable> {
    const limit = this.start + latestTimestamp(time)
    const isAhead = this.#current !== undefined && (limit >= this.#current.timestamp || this.#atFirst)
    if (!isAhead && this.#previous && limit >= this.#previous.timestamp)
      return this.#show(this.#previous, manner)
    const isNear = isAhead && limit < (this.#next?.timestamp ?? Infinity) + shortHop
    if (!isNear) await this.#headFor(limit, isAhead ? this.#next?.timestamp : undefined)
    while (this.#next && this.#next.timestamp <= limit) {
      this.#previous?.close()
      // After a skip, the frame before may not be the neighbour.
      this.#previous = isNear ? this.#current : void this.#current?.close()
      this.#current = this.#next
      this.#atFirst = false
      this.#next = undefined
      this.#next = await this.#pull()
    }
    if (!this.#current) throw new Error('no frame could be decoded')
    return this.#show(this.#current, manner)
  }

  close(): void {
    this.#closed = true
    this.presenter.close()
    this.#stop()
  }

  /** Starts again from a key frame, unless it is quicker to go on from `reached`. */
  async #headFor(limit: number, reached = -Infinity): Promise<void> {
    const packets = new EncodedPacketSink(this.track)
    const [wanted, key] = await Promise.all([
      packets.getPacket(limit, { metadataOnly: true }),
      packets.getKeyPacket(limit, { metadataOnly: true }),
    ])
    const goesOn = this.#sink && (key?.timestamp ?? -Infinity) < reached + shortHop
    if (!goesOn) this.#stop()
    const sink = (this.#sink ??= new SkippingSink(this.track))
    if (this.skips && wanted) sink.skipBefore = wanted.timestamp
    if (goesOn || this.#closed) return
    this.#samples = sink.samples(limit)
    this.#current = await this.#pull()
    this.#atFirst = (this.#current?.timestamp ?? 0) > limit
    this.#next = await this.#pull()
  }

  async #pull(): Promise<VideoSample | undefined> {
    const sample = (await this.#samples?.next())?.value ?? undefined
    if (!this.#closed) return sample
    sample?.close()
    return undefined
  }

  async #show(sample: VideoSample, { exact, size }: Manner): Promise<Drawable> {
    const manner = JSON.stringify(exact || size)
    if (this.#shown?.sample !== sample || this.#shown.manner !== manner)
      this.#shown = {
        sample,
        manner,
        picture: await this.presenter.show(sample.toVideoFrame(), { exact, size }),
      }
    return this.#shown.picture
  }

  #stop(): void {
    void this.#samples?.return()
    for (const sample of [this.#previous, this.#current, this.#next]) sample?.close()
    this.#sink = this.#samples = this.#previous = this.#current = this.#next = undefined
  }
}

/** Reads frames with WebCodecs, if it is there and knows the codec. */
export async function decodedFrames(
  track: InputVideoTrack,
  start: number,
): Promise<(() => FrameReader) | undefined> {
  const config = (await track.canDecode()) && (await track.getDecoderConfig())
  if (!config) return undefined
  const look = await lookOf(track)
  // Where a decoder obeys this, its frames need no correcting. A sink takes no colour space, and asks its track.
  track.getDecoderConfig = () => Promise.resolve({ ...config, colorSpace: look.colorSpace })
  // It would ask the browser again on every seek.
  track.canDecode = () => Promise.resolve(true)
  return () => new DecodedFrames(track, start, canSkip(config), new Presenter(look))
}
