import { EncodedPacketSink, VideoSampleSink, type InputVideoTrack, type VideoSample } from 'mediabunny'
import { createContext, fitCanvas } from '../canvas.ts'
import { exportedColorSpace } from './color.ts'
import { latestTimestamp } from './timestamps.ts'
import type { Drawable, FrameReader } from './types.ts'

/** Going forward by less than this many seconds, it is not worth asking whether a key frame lies between. */
const shortHop = 0.25
// WebKit ignores the source rectangle when it draws a `VideoFrame`.
const cropsFrames = navigator.vendor !== 'Apple Computer, Inc.'

/** Decodes forward from a key frame, holding the frame that shows and its two neighbours. */
class DecodedFrames implements FrameReader {
  #samples?: AsyncGenerator<VideoSample, void>
  #previous?: VideoSample
  #current?: VideoSample
  #next?: VideoSample
  /** No frame comes before the current one. */
  #atFirst = false
  #shown?: { sample: VideoSample; picture: Drawable }
  #context?: CanvasRenderingContext2D
  #closed = false

  constructor(
    private readonly track: InputVideoTrack,
    private readonly start: number,
  ) {}

  async frameAt(time: number): Promise<Drawable> {
    const limit = this.start + latestTimestamp(time)
    if (
      this.#current &&
      limit < this.#current.timestamp &&
      this.#previous &&
      limit >= this.#previous.timestamp
    )
      return this.#upright(this.#previous)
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
    return this.#upright(this.#current)
  }

  close(): void {
    this.#closed = true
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

  #upright(sample: VideoSample): Drawable {
    if (this.#shown?.sample === sample) return this.#shown.picture
    this.#hide()
    const size = { width: sample.displayWidth, height: sample.displayHeight }
    let image: CanvasImageSource
    if (cropsFrames && !sample.rotation && !sample.flip) image = sample.toVideoFrame()
    else {
      const context = (this.#context ??= createContext(size))
      fitCanvas(context.canvas, size)
      context.clearRect(0, 0, size.width, size.height)
      sample.draw(context, 0, 0)
      image = context.canvas
    }
    this.#shown = { sample, picture: { image, ...size } }
    return this.#shown.picture
  }

  #hide(): void {
    const image = this.#shown?.picture.image
    if (image instanceof VideoFrame) image.close()
    this.#shown = undefined
  }

  #stop(): void {
    this.#hide()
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
  // A sink takes no colour space of its own, and asks its track.
  const colorSpace = exportedColorSpace(config.colorSpace, await track.getCodedHeight())
  track.getDecoderConfig = () => Promise.resolve({ ...config, colorSpace })
  return () => new DecodedFrames(track, start)
}
