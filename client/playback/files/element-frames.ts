import { EncodedPacketSink, type InputVideoTrack } from 'mediabunny'
import type { SourceLocation } from '../../state/editor.ts'
import { wholeFile } from './bytes.ts'
import { lookOf, Presenter } from './presenter.ts'
import { latestTimestamp } from './timestamps.ts'
import type { Drawable, FrameReader, Manner } from './types.ts'

/** An element that is further than this many seconds from its place seeks; a nearer one changes its pace. */
const mostDrift = 0.4
/** Milliseconds to wait for word that a sought frame is up, which a hidden page never gets. */
const presentationWait = 150

/** Reads frames from a `<video>`: exactly by seeking, and by letting it run while the mash plays. */
class ElementFrames implements FrameReader {
  readonly #video = Object.assign(document.createElement('video'), {
    muted: true,
    playsInline: true,
    preload: 'auto',
  })
  readonly #closing = new AbortController()
  #loaded?: Promise<void>
  /** The timestamp of the frame that it is stopped on. */
  #stoppedOn?: number

  constructor(
    private readonly packets: EncodedPacketSink,
    private readonly start: number,
    private readonly location: () => Promise<SourceLocation>,
    private readonly presenter: Presenter,
  ) {}

  async frameAt(time: number, manner: Manner = {}): Promise<Drawable> {
    const { pace } = manner
    const video = this.#video
    await (this.#loaded ??= this.#load())
    const behind = this.start + time - video.currentTime
    if (pace && pace >= 0.125 && pace <= 8 && Math.abs(behind) < mostDrift * Math.max(1, pace)) {
      this.#stoppedOn = undefined
      // A frame is asked for a little before it is due.
      const correction = Math.round(Math.max(-0.3, Math.min(0.3, (behind / pace - 0.015) * 3)) * 10) / 10
      video.playbackRate = Number((pace * (1 + correction)).toFixed(3))
      if (video.paused && !video.ended) video.play().catch(() => {})
    } else await this.#stopAt(this.start + latestTimestamp(time))
    const element = { image: video, width: video.videoWidth, height: video.videoHeight }
    // Unlike the decoders, `VideoFrame` is there on plain HTTP.
    const hasFrame = typeof VideoFrame !== 'undefined' && video.readyState >= video.HAVE_CURRENT_DATA
    return hasFrame ? this.presenter.show(new VideoFrame(video), manner, element) : element
  }

  rest(): void {
    this.#video.pause()
  }

  close(): void {
    this.#closing.abort()
    this.presenter.close()
    URL.revokeObjectURL(this.#video.src)
    this.#video.removeAttribute('src')
    this.#video.load()
  }

  async #load(): Promise<void> {
    const location = await this.location()
    this.#closing.signal.throwIfAborted()
    const isBlob = location instanceof Blob
    if (!isBlob)
      this.#video.crossOrigin = location.init?.credentials === 'include' ? 'use-credentials' : 'anonymous'
    this.#video.src = isBlob ? URL.createObjectURL(location) : location.url
    await this.#event('loadeddata')
    if (!this.#video.videoWidth) throw new Error('it has no decoder for the picture')
  }

  async #stopAt(limit: number): Promise<void> {
    const video = this.#video
    video.pause()
    const options = { metadataOnly: true }
    const packet =
      (await this.packets.getPacket(limit, options)) ?? (await this.packets.getFirstPacket(options))
    if (!packet || packet.timestamp === this.#stoppedOn) return
    let callback = 0
    const presented = new Promise((resolve) => (callback = video.requestVideoFrameCallback?.(resolve)))
    // Just inside the frame, where no browser's rounding lands on a neighbour.
    video.currentTime = Math.max(0, packet.timestamp) + Math.min(0.004, packet.duration / 2 || 0.001)
    await this.#event('seeked')
    await Promise.race([presented, new Promise((resolve) => setTimeout(resolve, presentationWait))])
    video.cancelVideoFrameCallback?.(callback)
    this.#stoppedOn = packet.timestamp
  }

  #event(type: 'loadeddata' | 'seeked'): Promise<void> {
    const done = new AbortController()
    const { signal } = done
    return new Promise<void>((resolve, reject) => {
      const fail = (): void => reject(new Error(this.#video.error?.message || 'the video element failed'))
      if (this.#video.error || this.#closing.signal.aborted) fail()
      this.#video.addEventListener(type, () => resolve(), { signal })
      this.#video.addEventListener('error', fail, { signal })
      this.#closing.signal.addEventListener('abort', fail, { signal })
    }).finally(() => done.abort())
  }
}

/** The way to read frames where WebCodecs is missing, if a `<video>` knows the codec. */
export async function elementFrames(
  track: InputVideoTrack,
  start: number,
  given: SourceLocation,
  name: string,
): Promise<(() => FrameReader) | undefined> {
  const codec = await track.getCodecParameterString()
  const probe = document.createElement('video')
  if (!codec || !['mp4', 'webm'].some((type) => probe.canPlayType(`video/${type}; codecs="${codec}"`)))
    return undefined
  // An element cannot send headers, so a file that needs some is fetched for it.
  const needsHeaders = !(given instanceof Blob) && [...new Headers(given.init?.headers)].length > 0
  let fetched: Promise<Blob> | undefined
  const location = async (): Promise<SourceLocation> =>
    needsHeaders ? (fetched ??= wholeFile(given, name)) : given
  const look = await lookOf(track)
  return () => new ElementFrames(new EncodedPacketSink(track), start, location, new Presenter(look))
}
