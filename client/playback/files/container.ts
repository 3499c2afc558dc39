import {
  ADTS,
  AudioSampleSink,
  BlobSource,
  FLAC,
  Input,
  MATROSKA,
  MP3,
  MP4,
  MPEG_TS,
  OGG,
  QTFF,
  UrlSource,
  WAVE,
  WEBM,
  type InputAudioTrack,
  type InputVideoTrack,
  type Source,
} from 'mediabunny'
import type { SourceFacts } from '../../../lib/mash/types.ts'
import type { SourceLocation } from '../../state/editor.ts'
import { notMedia } from './bytes.ts'
import { decodedFrames } from './decoded-frames.ts'
import { elementFrames } from './element-frames.ts'
import { lookOf, uprightSize } from './presenter.ts'
import { trackEnd } from './track-end.ts'
import type { OpenFile, SoundChunk } from './types.ts'

// Playlists are left out: a file must not make the browser fetch others.
const formats = [MP4, QTFF, MATROSKA, WEBM, WAVE, OGG, FLAC, MP3, ADTS, MPEG_TS]
const maxCacheSize = 16 * 2 ** 20
const expiredStatuses = [401, 403, 410]

type Relocate = () => Promise<SourceLocation | undefined>

function sourceOf(location: SourceLocation, relocate: Relocate): Source {
  // A failure to read ahead comes back when those bytes are needed.
  const shared = { maxCacheSize, handleUnhandledError: (): void => {} }
  if (location instanceof Blob) return new BlobSource(location, shared)
  let current = location
  const get = (asked?: RequestInit): Promise<Response> => {
    const headers = new Headers(current.init?.headers)
    new Headers(asked?.headers).forEach((value, name) => headers.set(name, value))
    // Chromium's cache makes requests for ranges of one URL wait for each other.
    return fetch(current.url, { cache: 'no-store', ...current.init, headers, signal: asked?.signal })
  }
  return new UrlSource(location.url, {
    ...shared,
    getRetryDelay: (attempts) => (attempts < 3 ? 0.25 * attempts : null),
    async fetchFn(_url, asked) {
      const response = await get(asked)
      const fresh = expiredStatuses.includes(response.status) && (await relocate())
      if (!fresh || fresh instanceof Blob) return response
      current = fresh
      return get(asked)
    },
  })
}

async function* decodedSound(
  track: InputAudioTrack,
  start: number,
  from: number,
): AsyncGenerator<SoundChunk> {
  for await (const sample of new AudioSampleSink(track).samples(start + from)) {
    const channels = Array.from({ length: sample.numberOfChannels }, (_, planeIndex) => {
      const plane = new Float32Array(sample.numberOfFrames)
      sample.copyTo(plane, { planeIndex, format: 'f32-planar' })
      return plane
    })
    sample.close()
    yield { time: sample.timestamp - start, rate: sample.sampleRate, channels }
  }
}

async function soundOf(track: InputAudioTrack, start: number): Promise<OpenFile['sound']> {
  if (await track.canDecode()) return (from) => decodedSound(track, start, from)
  return (await import('./remuxed-sound.ts')).remuxedSound(track, start)
}

async function pictureFacts(track: InputVideoTrack): Promise<Partial<SourceFacts>> {
  const { averagePacketRate } = await track.computePacketStats(60)
  return {
    type: 'video',
    ...uprightSize(await lookOf(track)),
    hasAlpha: await track.canBeTransparent(),
    ...(averagePacketRate > 0 && { fps: Number(averagePacketRate.toFixed(3)) }),
  }
}

/** Opens a video or sound file, of which only the parts in use are ever read. */
export async function openContainer(
  location: SourceLocation,
  relocate: Relocate,
  name: string,
): Promise<OpenFile> {
  const input = new Input({ formats, source: sourceOf(location, relocate) })
  try {
    const [video, audio] = await Promise.all([input.getPrimaryVideoTrack(), input.getPrimaryAudioTrack()])
    const tracks = [video, audio].filter((track) => track !== null)
    if (!tracks.length) throw notMedia(name)
    // What an edit list cuts off has negative times; a broadcast stream starts late.
    const start = Math.max(0, await input.getFirstTimestamp(tracks))
    const picture = video && (await pictureFacts(video))
    const ends = await Promise.all(tracks.map((track) => trackEnd(track, location, name)))
    const duration = Number((Math.max(...ends) - start).toFixed(6))
    if (!(duration > 0)) throw notMedia(name)
    const facts: SourceFacts = {
      type: 'audio',
      width: 0,
      height: 0,
      duration,
      hasAudio: audio !== null,
      ...picture,
    }
    const frames =
      video && ((await decodedFrames(video, start)) ?? (await elementFrames(video, start, location, name)))
    return {
      facts,
      weight: maxCacheSize,
      frames: frames ?? undefined,
      sound: audio ? await soundOf(audio, start) : undefined,
      close: () => input.dispose(),
    }
  } catch (error) {
    input.dispose()
    throw error
  }
}
