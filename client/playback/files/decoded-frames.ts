import { EncodedPacketSink, VideoSampleSink, type InputVideoTrack, type VideoSample } from 'mediabunny'
import { lookOf, Presenter } from './presenter.ts'
import { latestTimestamp } from './timestamps.ts'
import type { Drawable, FrameReader, Manner } from './types.ts'

/** Going forward by less than this many seconds, it is not worth asking whether a key frame lies between. */
const shortHop = 0.25

/** Decodes forward from a key frame, holding the frame that shows and its two neighbours. */
class DecodedFrames implements FrameReader {
  #samples?: AsyncGenerator<VideoSample, void>
  #previous?: VideoSample
  #current?: VideoSample
  #next?: VideoSample
  /** No frame comes before the current one. */
  #atFirst = false
  #shown?: { sample: VideoSample; exact: boolean; picture: Drawable }
  #closed = false

  constructor(
    private readonly track: InputVideoTrack,
    private readonly start: number,
    private readonly presenter: Presenter,
  ) {}

  async frameAt(time: number, { exact = false }: Manner = {}): Promise<Drawable> {
    const limit = this.start + latestTimestamp(time)
    if (
      this.#current &&
      limit < this.#current.timestamp &&
      this.#previous &&
      limit >= this.#previous.timestamp
    )
      return this.#show(this.#previous, exact)
    if (!(await this.#reaches(limit))) {
      this.#stop()
      this.#samples = new VideoSampleSink(this.track).samples(limit)
      this.#current = await this.#pull()
      this.#atFirst = (this.#current?.timestamp ?? 0) > limit
      this.#next = await this.#pull()
    }
    while (this.#next && this.#next.timestamp <= limit) {
      this.#previous?.close()
      this.#previous = this.#current
      this.#current = this.#next
      this.#atFirst = false
      this.#next = undefined
      this.#next = await this.#pull()
    }
    if (!this.#current) throw new Error('no frame could be decoded')
    return this.#show(this.#current, exact)
  }

  close(): void {
    this.#closed = true
    this.presenter.close()
    this.#stop()
  }

  /** Whether decoding on from here is the quickest way to `limit`. */
  async #reaches(limit: number): Promise<boolean> {
    if (!this.#current) return false
    if (limit < this.#current.timestamp) return this.#atFirst
    const next = this.#next?.timestamp ?? Infinity
    if (limit < next + shortHop) return true
    const key = await new EncodedPacketSink(this.track).getKeyPacket(limit, { metadataOnly: true })
    return (key?.timestamp ?? -Infinity) < next + shortHop
  }

  async #pull(): Promise<VideoSample | undefined> {
    const sample = (!this.#closed && (await this.#samples?.next())?.value) || undefined
    if (!this.#closed) return sample
    sample?.close()
    this.#stop()
    return undefined
  }

  async #show(sample: VideoSample, exact: boolean): Promise<Drawable> {
    if (this.#shown?.sample !== sample || (exact && !this.#shown.exact))
      this.#shown = { sample, exact, picture: await this.presenter.show(sample.toVideoFrame(), exact) }
    return this.#shown.picture
  }

  #stop(): void {
    void this.#samples?.return()
    for (const sample of [this.#previous, this.#current, this.#next]) sample?.close()
    this.#samples = this.#previous = this.#current = this.#next = undefined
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
  return () => new DecodedFrames(track, start, new Presenter(look))
}
